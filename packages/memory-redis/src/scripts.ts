import { createHash } from "node:crypto";
import { FORMAT, type Kind } from "./layout.js";

export interface Script {
  source: string;
  sha: string;
}

/** The outcome of a write whose condition failed. */
export const CONFLICT = -1;
/** The most index entries that one script reclaims in one shard. */
export const RECLAIM_BATCH = 500;

// The first key is a shard's format key, and the shard's other keys are named after it, so that they
// get the client's own prefix and lie in the same slot. A reply is { status, the server's time, result }.
const PRELUDE = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function whole(number) return string.format('%.0f', number) end
local function shardOf(formatKey) return string.sub(formatKey, 1, -#'format' - 1) end
local function lastOf(log)
  local newest = redis.call('XREVRANGE', log, '+', '-', 'COUNT', 1)[1]
  return newest and tonumber(string.sub(newest[1], 3)) or 0
end
local function reclaim(shard, kind, most)
  local expiries = shard .. kind .. '-expiries'
  local due = redis.call('ZRANGEBYSCORE', expiries, '-inf', '(' .. whole(now), 'LIMIT', 0, most)
  local count = 0
  for _, name in ipairs(due) do
    if redis.call('EXISTS', shard .. kind .. ':' .. name) == 0 then
      redis.call('ZREM', shard .. kind .. '-index', name)
      count = count + redis.call('ZREM', expiries, name)
    end
  end
  return count
end
local shard = shardOf(KEYS[1])
local format = redis.call('GET', KEYS[1])
if format and format ~= '${FORMAT}' then return { 'format', now, format } end`;

function compile(body: string): Script {
  const source = `${PRELUDE}\n${body}`;
  return { source, sha: createHash("sha1").update(source).digest("hex") };
}

function query(body: string): Script {
  return compile(`local function run() ${body} end return { 'ok', now, run() }`);
}

/**
 * A write leaves a receipt until its deadline and is refused after it, so it applies at most once however
 * often it is sent. Redis checks `maxmemory` at a script's first write only, so `body` must come first:
 * then a full server refuses what adds data, and still deletes.
 */
function write(kind: Kind, body: string): Script {
  return compile(`
    local key, receipt, name, deadline = KEYS[2], KEYS[3], ARGV[1], ARGV[2]
    local index, expiries = shard .. '${kind}-index', shard .. '${kind}-expiries'
    local function remove()
      redis.call('UNLINK', key)
      redis.call('ZREM', index, name)
      redis.call('ZREM', expiries, name)
    end
    local function keep(ttl)
      if ttl == '0' then return remove() end
      redis.call('ZADD', index, 0, name)
      if ttl == '' then
        redis.call('PERSIST', key)
        redis.call('ZREM', expiries, name)
      else
        redis.call('ZADD', expiries, whole(now + ttl), name)
        redis.call('PEXPIREAT', key, whole(now + ttl))
        reclaim(shard, '${kind}', 4)
      end
    end
    local function run() ${body} end

    if now >= tonumber(deadline) then return { 'late', now } end
    local outcome = redis.call('GET', receipt)
    if not outcome then
      outcome = whole(run() or 0)
      redis.call('SET', receipt, outcome, 'PXAT', deadline)
      redis.call('SET', KEYS[1], '${FORMAT}', 'NX')
    end
    return { 'ok', now, outcome }`);
}

/** Takes any number of shards, and gives a `ShardPage` for each. */
function list(kind: Kind, row: string): Script {
  return compile(`
    local function page(shard)
      local index, expiries = shard .. '${kind}-index', shard .. '${kind}-expiries'
      local from, quota, rows, reclaimed = '[' .. ARGV[1], tonumber(ARGV[3]), {}, 0
      while #rows < quota do
        local count = math.min(quota - #rows + reclaimed, ${RECLAIM_BATCH})
        local names = redis.call('ZRANGEBYLEX', index, from, '(' .. ARGV[2], 'LIMIT', 0, count)
        for _, name in ipairs(names) do
          local key = shard .. '${kind}:' .. name
          if redis.call('EXISTS', key) == 1 then
            rows[#rows + 1] = { name, redis.call('ZSCORE', expiries, name) or '', ${row} }
            if #rows == quota then return { 'full', rows } end
          else
            redis.call('ZREM', index, name)
            redis.call('ZREM', expiries, name)
            reclaimed = reclaimed + 1
            if reclaimed == ${RECLAIM_BATCH} then return { 'interrupted', {} } end
          end
          from = '(' .. name
        end
        if #names < count then break end
      end
      return { 'complete', rows }
    end
    local pages = {}
    for position = 1, #KEYS - 1 do
      local formatKey = KEYS[position]
      local format = redis.call('GET', formatKey)
      if format and format ~= '${FORMAT}' then return { 'format', now, format } end
      pages[position] = page(shardOf(formatKey))
    end
    return { 'ok', now, pages }`);
}

export const CLOCK = query("return 0");

export const SWEEP = query(`
  return math.max(reclaim(shard, 'record', ${RECLAIM_BATCH}), reclaim(shard, 'log', ${RECLAIM_BATCH}))`);

export const GET = query(`
  local record = redis.call('HMGET', KEYS[2], 'version', 'value')
  if not record[1] then return {} end
  return { { ARGV[1], redis.call('ZSCORE', shard .. 'record-expiries', ARGV[1]) or '', record[1], record[2] } }`);

// A condition is "" for none, "absent", or "=" and a version.
export const PUT = write(
  "record",
  `local condition, ttl, version, value = ARGV[3], ARGV[4], ARGV[5], ARGV[6]
   local old = redis.call('HGET', key, 'version')
   if condition ~= '' and condition ~= (old and '=' .. old or 'absent') then return ${CONFLICT} end
   redis.call('HSET', key, 'version', version, 'value', value)
   keep(ttl)`,
);

export const DELETE = write(
  "record",
  `local version = redis.call('HGET', key, 'version')
   if version and ARGV[3] ~= '' and ARGV[3] ~= '=' .. version then return 0 end
   remove()
   return version and 1`,
);

// Values come as lines of one argument, since JSON text holds no line break. An entry's id is 0-position.
export const APPEND = write(
  "log",
  `local ifLast, ttl, last = ARGV[3], ARGV[4], lastOf(key)
   if ifLast ~= '' and tonumber(ifLast) ~= last then return ${CONFLICT} end
   for value in string.gmatch(ARGV[5], '[^\\n]+') do
     last = last + 1
     redis.call('XADD', key, '0-' .. whole(last), 'v', value)
   end
   keep(ttl)
   return last`,
);

export const READ = query(
  "return redis.call('XRANGE', KEYS[2], '(0-' .. ARGV[2], '+', 'COUNT', ARGV[3]) or {}",
);

export const TAIL = query("return redis.call('XREVRANGE', KEYS[2], '+', '-', 'COUNT', ARGV[2]) or {}");

export const TRIM = write(
  "log",
  "redis.call('XTRIM', key, 'MINID', '0-' .. whole(math.min(tonumber(ARGV[3]), lastOf(key))))",
);

// Any write first, so that a full server lets a log be given an expiry.
export const EXPIRE = write(
  "log",
  "redis.call('PERSIST', key) if redis.call('EXISTS', key) == 1 then keep(ARGV[3]) end",
);

export const DROP = write("log", "remove()");

export const LIST = {
  record: list("record", "unpack(redis.call('HMGET', key, 'version', 'value'))"),
  log: list("log", "whole(lastOf(key))"),
};
