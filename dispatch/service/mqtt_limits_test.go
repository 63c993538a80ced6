package service_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// subscribeForManyShifts passes both of a server's defaults: 1,000 consumers, and 63 subscriptions in a session.
func subscribeForManyShifts(t *testing.T, broker string) {
	const vehicles, shifts = 16, 33
	var checks []func()
	for v := range vehicles {
		unit := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(broker).SetClientID(fmt.Sprint("v", v)).SetCleanSession(false).SetProtocolVersion(4))
		if connected := unit.Connect(); !connected.WaitTimeout(patience) || connected.Error() != nil {
			t.Fatalf("vehicle %d cannot connect: %v", v, connected.Error())
		}
		topics := map[string]byte{}
		for shift := range shifts {
			tail := fmt.Sprintf("/s%d/v%d", shift, v)
			topics["arcfleet/v1/instructions"+tail], topics["arcfleet/v1/rejected"+tail] = 1, 1
		}
		token := unit.SubscribeMultiple(topics, nil)
		checks = append(checks, func() {
			answer, ok := token.(*mqtt.SubscribeToken)
			if !ok || !token.WaitTimeout(testbed.Patience) || token.Error() != nil {
				t.Fatalf("no answer for vehicle %d: %v", v, token.Error())
			}
			equal(t, answer.Result(), topics) // a refusal is 0x80 in place of the QoS
			unit.Disconnect(0)
		})
	}
	for _, check := range checks { // only now, so that the server works for all vehicles at once
		check()
	}
}

func TestPersistentMQTTSessionsOutlastTheServersDefaults(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes a thousand consumers")
	}
	t.Parallel()
	s := must(service.Start(t.Context(), service.Config{DataDir: t.TempDir(), MQTTListen: "127.0.0.1:0"}))
	defer s.Close()
	subscribeForManyShifts(t, s.MQTTURL())
}

func TestTheComposeServerHasTheEmbeddedServersMQTTLimits(t *testing.T) {
	options := must(server.ProcessConfigFile("../../deploy/nats/compose.conf"))
	equal(t, options.JetStreamLimits.DefaultMaxConsumers, 250_000)
	equal(t, options.MQTT.MaxAckPending, 16)
}

func TestThePermissionsExampleTakesAnyPassword(t *testing.T) {
	testbed.Need(t, "sh")
	cert, key, _ := testbed.Certificate(t)
	for _, password := range []string{"123456", "a;b", "a,b", "true", "10k", `it's "a\b" #1 $HOME {x}`, "grüß "} {
		script := exec.Command("../../deploy/nats/quoted.sh", "env")
		script.Env = []string{"PATH=" + os.Getenv("PATH"), "NATS_TLS_CERT=" + cert, "NATS_TLS_KEY=" + key}
		for _, user := range []string{"DISPATCHER", "VIEWER", "LORRY7"} {
			script.Env = append(script.Env, "NATS_"+user+"_PASSWORD="+password)
		}
		for line := range strings.SplitSeq(string(must(script.Output())), "\n") {
			if name, value, _ := strings.Cut(line, "="); strings.HasPrefix(name, "NATS_") {
				t.Setenv(name, value)
			}
		}
		users := must(server.ProcessConfigFile("../../deploy/nats/permissions.conf")).Users
		equal(t, len(users), 3)
		for _, user := range users {
			equal(t, user.Password, password)
		}
	}
}
