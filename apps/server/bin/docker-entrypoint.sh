#!/bin/sh
# The image's entrypoint: trusts a mounted corporate CA, and then becomes `keelson`, so that signals reach it.
set -eu
here=$(dirname -- "$0")
ca=${KEELSON_CA_FILE:-/etc/ssl/certs/corporate-ca.crt}

# Node reads its extra certificates once, at start, and from one file.
if [ -e "$ca" ] || [ -n "${KEELSON_CA_FILE:-}" ]; then
  bundle=$(mktemp)
  node "$here/ca-bundle.js" "$ca" ${NODE_EXTRA_CA_CERTS:+"$NODE_EXTRA_CA_CERTS"} >"$bundle"
  export NODE_EXTRA_CA_CERTS="$bundle"
fi

# A published port cannot reach a container's loopback. The server still asks for `auth` or --allow-anonymous.
if [ -z "${HOSTNAME:-}" ] || [ "$HOSTNAME" = "$(uname -n)" ]; then
  export HOSTNAME=0.0.0.0
fi

exec node "$here/keelson.js" "$@"
