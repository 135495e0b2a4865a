#!/bin/sh
# Installs the system packages that a target needs, where it can (root, with apt), and otherwise says how.
#   run    PostgreSQL's programs, and what WeasyPrint needs to print Chinese, and quickly
#   test   also Chromium and redis-server
#   ci     also gettext
set -eu
packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-cjk"
missing=""

if ! command -v dpkg-query >/dev/null 2>&1; then
    command -v fc-list >/dev/null 2>&1 && [ -n "$(fc-list :lang=zh)" ] ||
        echo "Jiaoge needs PostgreSQL, Pango and a Chinese font. On macOS: brew install postgresql@17 pango font-noto-sans-cjk" >&2
    exit 0
fi
for package in $packages; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
[ -n "${JIAOGE_POSTGRES_BIN:-}" ] || command -v pg_ctl >/dev/null ||
    ls /usr/lib/postgresql/*/bin/pg_ctl >/dev/null 2>&1 || missing="$missing postgresql"
if [ "$1" != run ]; then
    # Debian has a headless shell, in which the browser tests take half the time. Ubuntu has none.
    if grep -qsx ID=debian /etc/os-release; then
        command -v chromium-headless-shell >/dev/null || missing="$missing chromium-headless-shell"
    else
        command -v chromium >/dev/null || command -v chromium-browser >/dev/null ||
            command -v google-chrome >/dev/null || missing="$missing chromium"
    fi
    command -v redis-server >/dev/null || missing="$missing redis-server"
fi
[ "$1" != ci ] || command -v xgettext >/dev/null || missing="$missing gettext"
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
    echo "Installing:$missing"
    apt-get update -qq
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
else
    echo "Some system packages are missing. Run: sudo apt-get install$missing" >&2
fi
