#!/bin/sh
# Starts the broker with one user, "rig", whose password is MQTT_PASSWORD.
set -eu
: "${MQTT_PASSWORD:?The broker needs a password.}"
umask 077
rm -f /tmp/mosquitto-passwords
mosquitto_passwd -c -b /tmp/mosquitto-passwords rig "$MQTT_PASSWORD"
exec mosquitto -c /mosquitto/config/mosquitto.conf
