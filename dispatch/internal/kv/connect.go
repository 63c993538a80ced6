package kv

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
)

// OpenRedis connects to a server, to a primary that Sentinels name, or to a cluster.
// caFile, if given, holds the authorities that TLS trusts in place of the system's.
func OpenRedis(ctx context.Context, address, caFile string) (Records, error) {
	client, hosts, err := redisClient(address, caFile)
	if err != nil {
		return nil, err
	}
	r := redisRecords{client: client}
	if single, ok := client.(*redis.Client); ok {
		r.batches = newBatcher(single)
	}
	if err := r.Ping(ctx); err != nil {
		_ = r.Close()
		return nil, fmt.Errorf("cannot reach Redis at %s: %w", hosts, err)
	}
	if err := r.checkKind(ctx); err != nil {
		_ = r.Close()
		return nil, fmt.Errorf("the Redis at %s %w", hosts, err)
	}
	return r, nil
}

// checkKind refuses a cluster's node or a Sentinel that the URL gives as a plain server. Both answer PING.
// It reads records that fall in many slots, because a login may be denied INFO and CLUSTER, and because a
// cluster with one primary works as a plain server. Other errors are left to the checks of health.
func (r redisRecords) checkKind(ctx context.Context) error {
	if _, plain := r.client.(*redis.Client); !plain {
		return nil
	}
	pipe := r.client.Pipeline()
	for i := range 64 {
		pipe.HGet(ctx, fieldsKey("probe:"+strconv.Itoa(i)), EpochField)
	}
	replies, _ := pipe.Exec(ctx) // each reply has its own error
	for _, reply := range replies {
		switch {
		case redis.HasErrorPrefix(reply.Err(), "MOVED"):
			return errors.New("is a node of a cluster: start the URL with redis+cluster:// or rediss+cluster://")
		case redis.HasErrorPrefix(reply.Err(), "unknown command"):
			return errors.New("stores no data: if it is a Sentinel, write the URL as redis+sentinel://host:port/MASTER")
		}
	}
	return nil
}

// badURL does not quote the URL, because a mistyped password can end up in any part of it.
func badURL(why string) error {
	return errors.New("the Redis URL is not like redis://host:6379, redis+sentinel://host:26379,host:26379/MASTER or redis+cluster://host:6379,host:6379: " + why)
}

// splitURL parses a Redis URL. It extracts the comma-separated hosts itself, because net/url cannot.
func splitURL(address string) (u *url.URL, hosts []string, err error) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(address), "://")
	end := strings.IndexAny(rest+"/", "/?#")
	start := strings.LastIndex(rest[:end], "@") + 1
	u, err = url.Parse(scheme + "://" + rest[:start] + "host" + rest[end:])
	if err != nil || strings.Contains(u.EscapedPath()+u.Fragment, "@") || strings.Contains(rest[end:], "@") && start == 0 {
		return nil, nil, badURL("percent-encode the special characters of a password")
	}
	for host := range strings.SplitSeq(rest[start:end], ",") {
		name, port, err := net.SplitHostPort(host)
		if err != nil {
			name, port = strings.Trim(host, "[]"), "6379"
			if strings.HasSuffix(u.Scheme, "+sentinel") {
				port = "26379"
			}
		}
		if _, err := strconv.ParseUint(port, 10, 16); err != nil || name == "" {
			return nil, nil, badURL("a host or port is missing or malformed")
		}
		hosts = append(hosts, net.JoinHostPort(name, port))
	}
	return u, hosts, nil
}

func redisClient(address, caFile string) (redis.UniversalClient, string, error) {
	u, hosts, err := splitURL(address)
	if err != nil {
		return nil, "", err
	}
	scheme, kind, _ := strings.Cut(u.Scheme, "+")
	if scheme != "redis" && scheme != "rediss" {
		return nil, "", badURL("the scheme is unknown")
	}
	query := u.Query()
	secure, err := tlsConfig(scheme == "rediss", caFile, query)
	if err != nil {
		return nil, "", err
	}
	password, _ := u.User.Password()
	path, shown := strings.Trim(u.Path, "/"), strings.Join(hosts, ",")
	// Dialling is tried once, because the client already retries the whole command.
	switch {
	case kind == "" && len(hosts) == 1:
		u.Host, u.RawQuery = hosts[0], query.Encode()
		o, err := redis.ParseURL(u.String())
		if err != nil {
			return nil, "", badURL("the database number or an option is wrong")
		}
		o.ContextTimeoutEnabled, o.DialerRetries, o.TLSConfig = true, 1, secure
		return redis.NewClient(o), shown, nil
	case kind == "sentinel" && path != "":
		o := &redis.FailoverOptions{
			MasterName: path, SentinelAddrs: hosts, Username: u.User.Username(), Password: password,
			SentinelUsername: query.Get("sentinel_username"), SentinelPassword: query.Get("sentinel_password"),
			ContextTimeoutEnabled: true, DialerRetries: 1, TLSConfig: secure, Dialer: nodeDialer(secure, hosts),
		}
		query.Del("sentinel_username")
		if query.Del("sentinel_password"); len(query) > 0 {
			return nil, "", badURL("the only options are sentinel_username, sentinel_password, tls_server_name and skip_verify")
		}
		return redis.NewFailoverClient(o), shown, nil
	case kind == "cluster" && (path == "" || path == "0") && len(query) == 0:
		return redis.NewClusterClient(&redis.ClusterOptions{
			Addrs: hosts, Username: u.User.Username(), Password: password,
			ContextTimeoutEnabled: true, DialerRetries: 1, TLSConfig: secure, Dialer: nodeDialer(secure, hosts),
			ClusterStateReloadInterval: 2 * time.Second, // a dead primary cannot redirect clients, so poll for its replacement
		}), shown, nil
	}
	return nil, "", badURL("a server has one host, Sentinel needs the master's name, and a cluster takes no database or options but those of TLS")
}

func (r redisRecords) Warnings(ctx context.Context) (warnings []string) {
	var mu sync.Mutex
	inspect := func(ctx context.Context, server *redis.Client) error {
		info, err := server.InfoMap(ctx).Result()
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		warnings = append(warnings, risks(info)...)
		return nil
	}
	var err error
	var secure *tls.Config
	switch client := r.client.(type) {
	case *redis.ClusterClient:
		secure, err = client.Options().TLSConfig, client.ForEachMaster(ctx, inspect)
	case *redis.Client:
		secure, err = client.Options().TLSConfig, inspect(ctx, client)
	}
	if err != nil {
		warnings = append(warnings, "Redis refuses INFO, so its settings and replication id are unknown, and a failover can go unnoticed: "+err.Error())
	} else if epoch, _, err := r.Epoch(ctx, "probe"); err != nil {
		warnings = append(warnings, "the replication id of Redis cannot be read, as it refuses the script that asks: "+err.Error())
	} else if epoch == "unknown" {
		warnings = append(warnings, "Redis does not give scripts its replication id, so writes lost in a failover can go unnoticed: allow INFO replication")
	}
	if secure != nil && secure.InsecureSkipVerify {
		warnings = append(warnings, "skip_verify is set, so any server can pose as Redis: give --redis-ca instead")
	}
	return warnings
}

func risks(info map[string]map[string]string) (found []string) {
	version := info["Server"]["redis_version"]
	major, _, _ := strings.Cut(version, ".")
	if n, err := strconv.Atoi(major); err == nil && n < 7 {
		found = append(found, "Redis "+version+" is too old: commits need 7.0 or later")
	}
	if policy := cmp.Or(info["Memory"]["maxmemory_policy"], "noeviction"); policy != "noeviction" {
		found = append(found, "Redis may evict shifts under "+policy+": set maxmemory-policy noeviction")
	}
	if info["Persistence"]["aof_enabled"] == "0" {
		found = append(found, "Redis has no append-only persistence, so a restart loses data: set appendonly yes")
	}
	return found
}
