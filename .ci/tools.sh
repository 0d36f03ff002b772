# Installs what build-wheels and test-wheels need, on x86-64 Debian or Ubuntu with micromamba.
cd "$(dirname "$0")/.."
TOOLS=${GANS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/gans-core}
mkdir -p "$TOOLS"

need() {  # a command, and the packages that have it
    command -v "$1" > /dev/null && return
    local sudo=; [[ $EUID == 0 ]] || sudo=sudo
    $sudo apt-get update -qq
    $sudo apt-get install -y -qq --no-install-recommends "${@:2}"
}

python_with() {
    [[ -e $TOOLS/venv ]] || python3 -m venv "$TOOLS/venv"
    source "$TOOLS/venv/bin/activate"
    pip install -q "$@"
}

conda_env() {  # a name, a platform, and what to install
    [[ -e $TOOLS/$1/done ]] && return
    command -v micromamba > /dev/null || { echo "install micromamba first" >&2; exit 1; }
    rm -rf "${TOOLS:?}/$1"
    CONDA_OVERRIDE_WIN=10 CONDA_OVERRIDE_OSX=11 CONDA_OVERRIDE_GLIBC=2.28 \
        micromamba create -q -y -p "$TOOLS/$1" --platform "$2" -c conda-forge "${@:3}"
    touch "$TOOLS/$1/done"
}
