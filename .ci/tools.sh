# Shared by the install-*.sh scripts. Each function returns at once if its tool is there.
cache="${XDG_CACHE_HOME:-$HOME/.cache}/streamcover"
mkdir -p "$cache/bin"
export PATH="$cache/bin:$PATH"

present() { command -v "$1" >/dev/null; }

# conda_tool COMMAND PACKAGE=VERSION [NAME IN THE PACKAGE]
# One on PATH does not count, since these checks depend on the version.
conda_tool() {
  local home="$cache/conda-${2/=/-}"
  local program="$home/bin/${3:-$1}"
  if [ ! -x "$program" ]; then
    present micromamba || { echo "$2 comes from conda-forge, so install micromamba first" >&2 && return 1; }
    echo "Installing $2" >&2
    rm -rf "$home"
    micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge "$2"
  fi
  ln -sf "$program" "$cache/bin/$1"
}

# python_tool COMMAND PACKAGE==VERSION
python_tool() {
  present "$1" && return
  echo "Installing $2" >&2
  python3 -m venv "$cache/python-$1"
  "$cache/python-$1/bin/pip" install --quiet --disable-pip-version-check "$2"
  ln -sf "$cache/python-$1/bin/$1" "$cache/bin/$1"
}

# debian_tool COMMAND PACKAGE
debian_tool() {
  present "$1" && return
  echo "Installing $2" >&2
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --yes --no-install-recommends "$2" >/dev/null
}
