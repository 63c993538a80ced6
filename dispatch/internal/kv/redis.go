package kv

import (
	"context"
	"errors"

	"github.com/redis/go-redis/v9"
)

type redisRecords struct {
	client redis.UniversalClient
	// batches is nil on a cluster, where one dead node would hold up every batch.
	batches *batcher
}

// The braces are a hash tag, which keeps a record's two keys in one cluster slot.
func fieldsKey(record string) string { return "arcfleet:{" + record + "}:fields" }
func logKey(record string) string    { return "arcfleet:{" + record + "}:log" }

func (r redisRecords) Get(ctx context.Context, record, name string) ([]byte, error) {
	return optional(r.client.HGet(ctx, fieldsKey(record), name))
}

func optional(reply *redis.StringCmd) ([]byte, error) {
	if errors.Is(reply.Err(), redis.Nil) {
		return nil, nil
	}
	return reply.Bytes()
}

func (r redisRecords) GetEach(ctx context.Context, records []string, name string) ([][]byte, error) {
	pipe := r.client.Pipeline()
	replies := make([]*redis.StringCmd, len(records))
	for i, record := range records {
		replies[i] = pipe.HGet(ctx, fieldsKey(record), name)
	}
	_, err := pipe.Exec(ctx)
	if err != nil && !errors.Is(err, redis.Nil) {
		return nil, err
	}
	values := make([][]byte, len(records))
	for i, reply := range replies {
		if values[i], err = optional(reply); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (r redisRecords) Set(ctx context.Context, record string, f Field) error {
	return r.client.HSet(ctx, fieldsKey(record), f.Name, f.Value).Err()
}

func (r redisRecords) Create(ctx context.Context, record string, f Field) ([]byte, error) {
	made, err := r.client.HSetNX(ctx, fieldsKey(record), f.Name, f.Value).Result()
	if made || err != nil {
		return f.Value, err
	}
	return r.client.HGet(ctx, fieldsKey(record), f.Name).Bytes()
}

func (r redisRecords) Delete(ctx context.Context, record, name string) error {
	return r.client.HDel(ctx, fieldsKey(record), name).Err()
}

func (r redisRecords) Names(ctx context.Context, record string) ([]string, error) {
	return r.client.HKeys(ctx, fieldsKey(record)).Result()
}

// epochLua reads the replication id, which is new after every restart and promotion.
const epochLua = `
local function epoch()
  local info = redis.pcall('INFO', 'replication')
  local at = type(info) == 'string' and string.find(info, 'master_replid:', 1, true)
  return at and string.sub(info, at + 14, at + 53) or 'unknown'
end
`

var epochScript = redis.NewScript(`#!lua flags=no-writes` + epochLua + `
return {epoch(), redis.call('HGET', KEYS[1], '` + EpochField + `') or ''}
`)

// appendScript implements Append. The client sends a script again if its reply was lost, so finding the same
// entry already in place counts as success. The "#!lua" line makes a server that is out of memory refuse the
// script before it has written anything.
var appendScript = redis.NewScript(`#!lua` + epochLua + `
local before, saved = tonumber(ARGV[1]) - 1, ARGV[3]
local fits = redis.call('LLEN', KEYS[1]) == before
if not fits and redis.call('LINDEX', KEYS[1], before) == ARGV[2] then
  return 1
end
if saved ~= '' and (redis.call('HGET', KEYS[2], '` + EpochField + `') ~= saved or string.find(saved, epoch(), 1, true) ~= 1) then
  return -1
end
if not fits then
  return 0
end
if #ARGV > 3 then
  redis.call('HSET', KEYS[2], unpack(ARGV, 4))
end
redis.call('RPUSH', KEYS[1], ARGV[2])
return 1
`)

func (r redisRecords) Append(ctx context.Context, record, savedEpoch string, n uint64, entry []byte, fields ...Field) (bool, error) {
	args := []any{n, entry, savedEpoch}
	for _, f := range fields {
		args = append(args, f.Name, f.Value)
	}
	outcome, err := r.append(ctx, []string{logKey(record), fieldsKey(record)}, args)
	if outcome < 0 {
		return false, ErrStale
	}
	return outcome == 1, err
}

func (r redisRecords) append(ctx context.Context, keys []string, args []any) (int, error) {
	if r.batches != nil {
		return r.batches.append(ctx, keys, args)
	}
	return appendScript.Run(ctx, r.client, keys, args...).Int()
}

func (r redisRecords) Epoch(ctx context.Context, record string) (epoch, savedEpoch string, err error) {
	both, err := epochScript.Run(ctx, r.client, []string{fieldsKey(record)}).StringSlice()
	if err != nil {
		return "", "", err
	}
	return both[0], both[1], nil
}

func (r redisRecords) Drop(ctx context.Context, record string) error {
	return r.client.Unlink(ctx, logKey(record), fieldsKey(record)).Err()
}

func (r redisRecords) Entries(ctx context.Context, record string, n uint64, limit int) ([][]byte, error) {
	texts, err := r.client.LRange(ctx, logKey(record), int64(n-1), int64(n-1)+int64(limit-1)).Result()
	entries := make([][]byte, len(texts))
	for i, text := range texts {
		entries[i] = []byte(text)
	}
	return entries, err
}

func (r redisRecords) Length(ctx context.Context, record string) (uint64, error) {
	return r.client.LLen(ctx, logKey(record)).Uint64()
}

func (r redisRecords) Ping(ctx context.Context) error { return r.client.Ping(ctx).Err() }

func (r redisRecords) Close() error {
	if r.batches != nil {
		r.batches.close()
	}
	return r.client.Close()
}
