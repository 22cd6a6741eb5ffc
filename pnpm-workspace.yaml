packages:
  - packages/*
  - apps/*

onlyBuiltDependencies:
  - better-sqlite3

ignoredBuiltDependencies:
  - "@google/genai"
  - esbuild
  - koffi
  - msgpackr-extract
  - protobufjs

# Copilot's runtime is 130 MB, and only its SDK's types are needed to build. .ci/install-coding-agents gets it for tests.
ignoredOptionalDependencies:
  - "@github/copilot-sdk-*"
  - "@koromix/koffi-*"

updateNotifier: false
