#!/bin/sh
# Provides what a target needs besides .venv (docs/operators/install.md): with apt, as root or through sudo, and otherwise
# from conda-forge.
#   run    PostgreSQL's programs, and what WeasyPrint needs to print Chinese, and quickly
#   test   also Chromium and redis-server, without which some tests are skipped
#   ci     also gettext
set -eu
packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-cjk"

has() {
    command -v "$1" >/dev/null 2>&1
}

# The argument is sudo, or nothing for root.
install_with_apt() {
    echo "Installing: $wanted"
    # shellcheck disable=SC2086
    "$@" apt-get update -qq &&
        "$@" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $wanted >/dev/null ||
        echo "apt-get did not install them." >&2
}

agrees_to_sudo() {
    echo "Jiaoge needs these system packages: $wanted"
    printf 'Install them with sudo? If not, conda-forge'\''s builds are fetched into .conda, which needs no root. [y/N] '
    read -r answer || return 1
    case $answer in [yY]*) ;; *) return 1 ;; esac
}

# The tests always start a database of their own.
[ "$1" = run ] || unset DATABASE_URL
lacking=$(.venv/bin/python -m scripts.prerequisites)

if [ "$(uname -s)" != Linux ]; then
    [ -z "$lacking" ] ||
        echo "Jiaoge needs PostgreSQL, Pango and a Chinese font. On macOS: brew install postgresql@17 pango font-noto-sans-cjk" >&2
    exit 0
fi

optional=""
if [ "$1" != run ]; then
    # Debian has a headless shell, in which the browser tests take half the time. Ubuntu has none.
    if grep -qsx ID=debian /etc/os-release; then
        has chromium-headless-shell || optional="$optional chromium-headless-shell"
    else
        has chromium || has chromium-browser || has google-chrome || optional="$optional chromium"
    fi
    has redis-server || optional="$optional redis-server"
fi
[ "$1" != ci ] || has xgettext || optional="$optional gettext"
[ -n "$lacking$optional" ] || exit 0

wanted="$packages$optional"
case $lacking in *postgresql*) wanted="postgresql $wanted" ;; esac
if has apt-get && [ "$(id -u)" = 0 ]; then
    install_with_apt
elif [ -n "$lacking" ] && has apt-get && has sudo && [ -t 0 ] && [ -t 1 ] && agrees_to_sudo; then
    install_with_apt sudo
elif [ -n "$optional" ]; then
    echo "Some tests may be skipped, because these system packages are missing:$optional" >&2
fi
# Whatever still does not work, such as a distribution's PostgreSQL that is too old.
[ -z "$lacking" ] || exec .venv/bin/python -m scripts.prerequisites --fetch
