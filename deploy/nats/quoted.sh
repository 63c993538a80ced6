#!/bin/sh
# Runs a command with the variables of permissions.conf in quotes:
#   deploy/nats/quoted.sh nats-server -c deploy/nats/permissions.conf -sd FOLDER
# NATS reads a variable as configuration, so a bare 1234 is a number, and a ; or , ends the value.
set -eu

for name in $(awk 'BEGIN { for (name in ENVIRON) if (name ~ /^NATS_([A-Za-z0-9_]+_PASSWORD|TLS_CERT|TLS_KEY)$/) print name }'); do
  escaped=$(printenv "$name" | sed 's/[\\"]/\\&/g')
  export "$name=\"$escaped\""
done
exec "$@"
