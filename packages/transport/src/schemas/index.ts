export * from "./memories.js";
export * from "./openai.js";
export {
  acceptedReplySchema,
  agentsReplySchema,
  answerRequestSchema,
  errorInfoSchema,
  errorReplySchema,
  healthReplySchema,
  inputRequestSchema,
  listRunsQuerySchema,
  resumeRequestSchema,
  runEventSchema,
  runReplySchema,
  runRequestSchema,
  runStatusSchema,
  runsReplySchema,
  teamsReplySchema,
  usageSchema,
  workflowsReplySchema,
} from "./runs.js";
