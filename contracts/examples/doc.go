// Package examples holds a vehicle over curl, one over the Go client and one over MQTT.
// docs/operator/integration.md shows how to run them. They are to be copied, not imported.
package examples
