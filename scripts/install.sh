#!/bin/sh
# Brings .venv to a working state from any other: missing, half made, out of date, or moved with the checkout.
# The argument names the Python that makes a new one.
set -eu
python=${1:-python3}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Without ensurepip, which Debian and Ubuntu package apart, the system's own pip can put pip into .venv.
add_pip() {
    .venv/bin/python -m ensurepip --default-pip >/dev/null 2>&1 && return
    for pip in "$python -m pip" pip3; do
        $pip --python .venv/bin/python install --quiet pip >/dev/null 2>&1 && return
    done
    fail "$python has no ensurepip, and no other pip could install pip into .venv. Do one of these, then run make again:" \
        "  - With sudo, on Debian or Ubuntu: sudo apt-get install python$(.venv/bin/python -c 'import sys; print("%d.%d" % sys.version_info[:2])')-venv" \
        "  - Without it, download get-pip.py as pip's installation guide describes, and run: .venv/bin/python get-pip.py" \
        "  - Name another Python: make install PYTHON=..."
}

has_pip() {
    .venv/bin/python -m pip --version >/dev/null 2>&1
}

create() {
    $python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
        fail "Jiaoge needs Python 3.11 or later, and $python is older or missing. Name one: make run PYTHON=python3.12"
    [ ! -e .venv ] || echo "Making .venv again, because it is incomplete or has been moved."
    rm -rf .venv
    $python -m venv --without-pip .venv || fail "$python could not create .venv; its message is above."
    add_pip
}

case $(uname -s) in
MINGW* | MSYS* | CYGWIN*) fail "Jiaoge does not run on Windows itself. Run it in WSL: see docs/operators/install.md." ;;
esac
# A second make waits, or it would take the first one's work for damage.
exec 9<"$0"
! command -v flock >/dev/null || flock 9 || true

wanted=$(cksum pyproject.toml constraints.txt)
if .venv/bin/python scripts/check_venv.py 2>/dev/null; then
    [ -x .venv/bin/jiaoge ] && [ "$(cat .venv/installed 2>/dev/null)" = "$wanted" ] && exit
    has_pip || create
else
    create
fi
echo "Installing Jiaoge and its libraries into .venv…"
rm -f .venv/installed
PYTHONWARNINGS=ignore .venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]' ||
    fail "The libraries could not be installed; pip's message is above. Check the network and the free disk space, then run make again."
# pip compiles the libraries but not a checkout. Where Python may not write bytecode, each command would start by doing so.
.venv/bin/python -m compileall -q rulebook portal invoicing warehouses delivery rehearsal >/dev/null || true
echo "$wanted" >.venv/installed
