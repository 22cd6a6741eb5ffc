/** The providers whose keys the server looks for, in order, each with the sample assistant's model there. */
export const KEYED_PROVIDERS = [
  { names: ["openai"], variables: ["OPENAI_API_KEY"], model: "gpt-5.4-mini" },
  { names: ["anthropic"], variables: ["ANTHROPIC_API_KEY"], model: "claude-haiku-4-5" },
  {
    names: ["google", "gemini"],
    variables: ["GEMINI_API_KEY", "GOOGLE_API_KEY"],
    model: "gemini-flash-latest",
  },
  { names: ["groq"], variables: ["GROQ_API_KEY"], model: "openai/gpt-oss-120b" },
  { names: ["openrouter"], variables: ["OPENROUTER_API_KEY"], model: "openrouter/auto" },
  { names: ["deepseek"], variables: ["DEEPSEEK_API_KEY"], model: "deepseek-chat" },
  { names: ["mistral"], variables: ["MISTRAL_API_KEY"], model: "mistral-small-latest" },
];

export function hasKey({ variables }: { variables: string[] }, env: NodeJS.ProcessEnv): boolean {
  return variables.some((name) => env[name]?.trim());
}
