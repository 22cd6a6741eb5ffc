packages:
  - packages/*
  - apps/*

onlyBuiltDependencies:
  - better-sqlite3

ignoredBuiltDependencies:
  - "@google/genai"
  - esbuild
  - protobufjs

updateNotifier: false
