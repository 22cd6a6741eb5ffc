import type { GenerateContentParameters } from "@google/genai";
import type { Model } from "@keelson/contracts";
import { type GoogleCall, geminiEndpoint, vertexEndpoint } from "../endpoints/google.js";
import { createModel } from "../model/create-model.js";
import type { ModelOptions } from "../options.js";
import { geminiWire } from "../wire/gemini/wire.js";

export interface VertexOptions extends ModelOptions {
  /** The default is GOOGLE_CLOUD_PROJECT. With a project and no key, Google Cloud credentials are used. */
  project?: string;
  /** The default is GOOGLE_CLOUD_LOCATION, or else "global". */
  location?: string;
  /** For google-auth-library, in place of the application default credentials. */
  googleAuthOptions?: object;
}

const generate: GoogleCall<GenerateContentParameters> = ({ models }, body, httpOptions, stream) => {
  // Both features would have the SDK read the reply and send further requests of its own.
  const manual = { automaticFunctionCalling: { disable: true }, automaticContinuation: false };
  const parameters = { ...body, config: { ...body.config, ...manual, httpOptions } };
  return stream ? models.generateContentStream(parameters) : models.generateContent(parameters);
};

/** A model on the Gemini API. It needs the `@google/genai` package, and reads GEMINI_API_KEY or GOOGLE_API_KEY. */
export function google(modelId: string, options: ModelOptions = {}): Model {
  return createModel(
    modelId,
    geminiEndpoint(options, generate),
    geminiWire(String(modelId), "gemini"),
    options,
  );
}

/** A Gemini model on Vertex AI, by project or by API key. Its provider name is "google" too. */
export function vertex(modelId: string, options: VertexOptions = {}): Model {
  return createModel(
    modelId,
    vertexEndpoint(options, generate),
    geminiWire(String(modelId), "vertex"),
    options,
  );
}
