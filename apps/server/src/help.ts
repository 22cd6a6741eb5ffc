export const HELP = `Usage: keelson [command] [options]

Commands:
  serve                     Start the agent server (the default)
  worker                    Execute runs from the queue, with no HTTP API
  init [FOLDER]             Write a keelson.json to start from. Nothing is overwritten
  check [FILE]              Validate a config as serve would, with no port opened and no data touched
  chat                      Talk to an agent in the terminal
  export [FILE]             Write all stored data as JSON Lines (default: to standard output)
  import [FILE]             Add an export's data to the storage (default: from standard input)
  move-user USER --org ORG  Move the data of a user who has no organisation into one

Options:
  -c, --config FILE         The JSON config file. Without one, a sample assistant is served
  --agent-json FILE         The same as --config
  --storage URL             Where data is kept (default: sqlite:./keelson.db)
  --model PROVIDER/MODEL    The model of the sample assistant, and of agents whose model is "auto"
  --log-level LEVEL         debug, info, warn, error or silent (default: info)
  -h, --help                Show this help
  -v, --version             Show the version

Options of serve and check:
  -p, --port N              The port (default: 3000; 0 takes a free one)
  --hostname ADDRESS        The address to bind (default: 127.0.0.1)
  --advertise-host HOST     The host by which others reach the server
  --allow-anonymous         Let callers in with no token and no identity
  --agent-name NAME         The name on the agent card
  --agent-description TEXT  The description on the agent card
  --stream-artifacts        Send A2A answers in chunks, as they are written
  --no-stream-artifacts     Send them whole (the default)
  --log-format FORMAT       json or pretty (default: pretty at a terminal, else json)

Options for an OpenCode or Copilot agent:
  --opencode-url URL        A running "opencode serve" (default: one is started)
  --opencode-agent NAME     OpenCode's preset. Outside chat, --agent means the same
  --directory PATH          OpenCode's workspace (default: workspace, beside the config)
  --cli-url HOST:PORT       A running "copilot --headless" (default: the SDK's runtime is started)
  --workspace PATH          Copilot's workspace (default: workspace, beside the config)
  --model MODEL             Its model
  --[no-]auto-approve       Grant its permissions, or ask the caller (default: grant)
  --[no-]auto-answer        Answer its questions, or ask the caller (default: answer)

Options of init:
  --example NAME            example (the default) or filesystem-assistant

Options of chat:
  --agent NAME              The agent, team or workflow (default: the first agent)
  --session ID              The conversation to continue (default: a new one)
  --user ID                 Its owner (default: local)
  --org ID                  The owner's organisation (default: none)

Flags win over the environment, the environment over .env, and both over the config file.`;
