-- A database in format 1. Every later release must open it, so this file never changes.
CREATE TABLE keelson_meta (name TEXT NOT NULL PRIMARY KEY, value INTEGER NOT NULL);
CREATE TABLE keelson_records (key TEXT NOT NULL PRIMARY KEY, version TEXT NOT NULL, expires_at INTEGER, value TEXT NOT NULL);
CREATE INDEX keelson_records_expiry ON keelson_records (expires_at) WHERE expires_at IS NOT NULL;
CREATE TABLE keelson_logs (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT UNIQUE, last INTEGER NOT NULL, expires_at INTEGER);
CREATE INDEX keelson_logs_expiry ON keelson_logs (expires_at) WHERE expires_at IS NOT NULL;
CREATE TABLE keelson_entries (log_id INTEGER NOT NULL, position INTEGER NOT NULL, value TEXT NOT NULL, PRIMARY KEY (log_id, position));
CREATE TABLE keelson_vectors (owner TEXT NOT NULL, id TEXT NOT NULL, labels TEXT NOT NULL, vector BLOB NOT NULL, value TEXT NOT NULL, PRIMARY KEY (owner, id));
INSERT INTO keelson_meta VALUES ('storage_format', 1), ('vector_format', 1), ('vector_dimensions', 2);
INSERT INTO keelson_records VALUES ('caf~00e9 201', 'v', NULL, '{"a":1}');
INSERT INTO keelson_logs VALUES (1, 'log', 2, NULL);
INSERT INTO keelson_entries VALUES (1, 2, '"second"');
INSERT INTO keelson_vectors VALUES ('o', 'a', '{"kind":"note"}', x'000000000000803f', '"north"');
