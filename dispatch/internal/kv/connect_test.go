package kv

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/deploy/testbed"
)

func portOf(address string) string {
	_, port, _ := net.SplitHostPort(address)
	return port
}

// tlsArgs add a TLS port to a server. The testbed keeps using the plain one.
func tlsArgs(port, cert, key string) []string {
	return []string{"--tls-port", port, "--tls-cert-file", cert, "--tls-key-file", key, "--tls-ca-cert-file", cert, "--tls-auth-clients", "no"}
}

// tlsCluster is two primaries, which give clients each other's IP addresses.
func tlsCluster(t *testing.T, cert, key string) (port string) {
	var nodes []*testbed.RedisServer
	for i := range 2 {
		port = portOf(testbed.FreeAddr(t))
		bus := portOf(testbed.FreeAddr(t))
		node := testbed.Redis(t, append(tlsArgs(port, cert, key), "--cluster-enabled", "yes", "--tls-cluster", "yes", "--cluster-port", bus, "--appendonly", "yes")...)
		node.Do("CLUSTER", "SET-CONFIG-EPOCH", fmt.Sprint(i+1))
		node.Do("CLUSTER", "ADDSLOTSRANGE", fmt.Sprint(i*8192), fmt.Sprint(i*8192+8191))
		for _, earlier := range nodes {
			earlier.Do("CLUSTER", "MEET", "127.0.0.1", port, bus)
		}
		nodes = append(nodes, node)
	}
	for _, node := range nodes {
		testbed.Await(t, "a whole cluster", func() error {
			if info := node.Do("CLUSTER", "INFO"); !strings.Contains(info, "cluster_state:ok") {
				return fmt.Errorf("it says %s", info)
			}
			return nil
		})
	}
	return port
}

func tlsSentinel(t *testing.T, cert, key, primaryPort string) (port string) {
	port = portOf(testbed.FreeAddr(t))
	file := filepath.Join(t.TempDir(), "sentinel.conf")
	if err := os.WriteFile(file, []byte("sentinel monitor fleet 127.0.0.1 "+primaryPort+" 1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	args := append([]string{file, "--sentinel", "--bind", "127.0.0.1", "--port", "0", "--tls-replication", "yes"}, tlsArgs(port, cert, key)...)
	testbed.Start(t, testbed.Program{Path: testbed.Need(t, "redis-server"), Args: args, Ready: "+monitor"})
	return port
}

// use writes to many slots, and returns the warnings.
func use(t *testing.T, url, ca string) (string, error) {
	r, err := OpenRedis(t.Context(), url, ca)
	if err != nil {
		return "", err
	}
	defer r.Close()
	for i := range 16 {
		if err := r.Set(t.Context(), fmt.Sprint("record", i), Field{"name", []byte("value")}); err != nil {
			return "", err
		}
	}
	return strings.Join(r.Warnings(t.Context()), "\n"), nil
}

func TestTLSWithACertificateThatNamesOnlyAHost(t *testing.T) {
	if testing.Short() {
		t.Skip("a cluster takes seconds to form")
	}
	t.Parallel()
	cert, key, _ := testbed.HostCertificate(t, "localhost")
	foreign, _, _ := testbed.HostCertificate(t, "localhost")
	single := portOf(testbed.FreeAddr(t))
	testbed.Redis(t, append(tlsArgs(single, cert, key), "--appendonly", "yes")...)
	sentinel, cluster := tlsSentinel(t, cert, key, single), tlsCluster(t, cert, key)

	for _, form := range []string{"rediss://%s:" + single, "rediss+sentinel://%s:" + sentinel + "/fleet", "rediss+cluster://%s:" + cluster} {
		for _, c := range []struct{ host, query, ca, refusal, warning string }{
			{host: "localhost", ca: cert},
			{host: "127.0.0.1", query: "?tls_server_name=localhost", ca: cert},
			{host: "127.0.0.1", query: "?skip_verify=true", warning: "skip_verify"},
			{host: "127.0.0.1", ca: cert, refusal: "certificate"},
			{host: "localhost", ca: foreign, refusal: "unknown authority"},
			{host: "localhost", query: "?skip_verify=false", ca: foreign, refusal: "unknown authority"},
		} {
			url := fmt.Sprintf(form, c.host) + c.query
			warnings, err := use(t, url, c.ca)
			if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%s: got %v, want %q", url, err, c.refusal)
			}
			if (warnings == "") != (c.warning == "") || !strings.Contains(warnings, c.warning) {
				t.Errorf("%s: warned %q, want %q", url, warnings, c.warning)
			}
		}
	}

	for port, want := range map[string]string{cluster: "redis+cluster://", sentinel: "redis+sentinel://"} {
		if _, err := OpenRedis(t.Context(), "rediss://localhost:"+port, cert); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("as a plain server: got %v, want advice to use %s", err, want)
		}
	}
}

func TestAnUnreadableReplicationIDIsWarnedOf(t *testing.T) {
	server := testbed.Redis(t, "--appendonly", "yes")
	for _, denied := range []string{"-info", "-@scripting"} {
		server.Do("ACL", "SETUSER", "fleet", "reset", "on", ">secret", "~*", "+@all", denied)
		if warnings, err := use(t, "redis://fleet:secret@"+server.Addr, ""); err != nil || !strings.Contains(warnings, "replication id") {
			t.Errorf("%s: warned %q, with error %v", denied, warnings, err)
		}
	}
}
