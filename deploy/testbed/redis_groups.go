package testbed

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
)

// Do runs one command on this very server, and returns its reply as text.
func (s *RedisServer) Do(command ...string) string {
	s.tb.Helper()
	c := redis.NewClient(&redis.Options{Addr: s.Addr, Protocol: 2, ReadTimeout: Patience})
	defer c.Close()
	args := make([]any, len(command))
	for i, word := range command {
		args[i] = word
	}
	reply, err := c.Do(s.tb.Context(), args...).Result()
	if err != nil {
		s.tb.Fatalf("%s at %s: %v", command, s.Addr, err)
	}
	return fmt.Sprint(reply)
}

func (s *RedisServer) awaitReply(want string, command ...string) {
	s.tb.Helper()
	Await(s.tb, fmt.Sprintf("%q in %s", want, command), func() error {
		if reply := s.Do(command...); !strings.Contains(reply, want) {
			return fmt.Errorf("%s answers %s", s.Addr, reply)
		}
		return nil
	})
}

const sentinelGroup = "fleet"

// SentinelGroup is a primary, its replica and one Sentinel.
type SentinelGroup struct {
	// URL is redis+sentinel://host:port/name.
	URL                        string
	Primary, Replica, Sentinel *RedisServer
}

// RedisSentinel starts a group whose Sentinel knows the replica. It does not fail over
// before FailOver, however slow the machine.
func RedisSentinel(tb testing.TB) *SentinelGroup {
	tb.Helper()
	g := &SentinelGroup{Primary: Redis(tb, "--repl-diskless-sync-delay", "0")}
	g.Replica = Redis(tb, "--replicaof", loopback, portOf(g.Primary.Addr))
	g.Primary.awaitReply("state=online", "INFO", "replication")
	g.Sentinel = startRedis(tb, "+monitor", func() []string {
		file := filepath.Join(tb.TempDir(), "sentinel.conf")
		config := fmt.Sprintf("sentinel monitor %[1]s %[2]s %[3]s 1\nsentinel down-after-milliseconds %[1]s 600000\nsentinel failover-timeout %[1]s 10000\n",
			sentinelGroup, loopback, portOf(g.Primary.Addr))
		if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
			tb.Fatal(err)
		}
		return []string{file, "--sentinel"}
	})
	// A Sentinel that a busy machine holds up for two seconds does nothing for the next thirty. Redis 7 lets us turn that off.
	if !strings.Contains(g.Sentinel.Do("INFO", "server"), "redis_version:6.") {
		g.Sentinel.Do("SENTINEL", "DEBUG", "TILT-TRIGGER", "600000")
	}
	g.Sentinel.awaitReply("master-link-status ok", "SENTINEL", "REPLICAS", sentinelGroup)
	g.URL = "redis+sentinel://" + g.Sentinel.Addr + "/" + sentinelGroup
	return g
}

// FailOver kills the primary, and returns once the Sentinel has noticed and names the replica.
func (g *SentinelGroup) FailOver() {
	g.Sentinel.tb.Helper()
	g.Primary.Stop()
	g.Sentinel.Do("SENTINEL", "SET", sentinelGroup, "down-after-milliseconds", "2000")
	g.Sentinel.awaitReply(" "+portOf(g.Replica.Addr)+"]", "SENTINEL", "GET-MASTER-ADDR-BY-NAME", sentinelGroup)
}

// Cluster is a Redis Cluster of primaries with equal shares of the slots.
type Cluster struct {
	// URL is redis+cluster://host:port,host:port,...
	URL   string
	Nodes []*RedisServer
}

// RedisCluster starts three nodes, and returns once each finds the cluster whole.
func RedisCluster(tb testing.TB) *Cluster {
	tb.Helper()
	const nodes, slots = 3, 16384
	c, addrs := &Cluster{}, []string{}
	for i := range nodes {
		var busPort string
		node := startRedis(tb, "Ready to accept connections", func() []string {
			busPort = portOf(FreeAddr(tb))
			return []string{"--save", "", "--cluster-enabled", "yes", "--cluster-port", busPort}
		})
		node.Do("CLUSTER", "SET-CONFIG-EPOCH", fmt.Sprint(i+1))
		node.Do("CLUSTER", "ADDSLOTSRANGE", fmt.Sprint(i*slots/nodes), fmt.Sprint((i+1)*slots/nodes-1))
		for _, earlier := range c.Nodes {
			earlier.Do("CLUSTER", "MEET", loopback, portOf(node.Addr), busPort)
		}
		c.Nodes, addrs = append(c.Nodes, node), append(addrs, node.Addr)
	}
	for _, node := range c.Nodes {
		node.awaitReply("cluster_state:ok", "CLUSTER", "INFO")
	}
	c.URL = "redis+cluster://" + strings.Join(addrs, ",")
	return c
}
