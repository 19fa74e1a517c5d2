# Shared by install-{helm,image,monitoring,page}.sh. Each function returns at once if its tool is there.
cache="${XDG_CACHE_HOME:-$HOME/.cache}/streamcover"
mkdir -p "$cache/bin"
export PATH="$cache/bin:$PATH"

present() { command -v "$1" >/dev/null; }

# go_tool COMMAND MODULE@VERSION
go_tool() {
  present "$1" && return
  echo "Building $2" >&2
  local built
  built=$(mktemp -d "$cache/build.XXXXXX")
  GOBIN="$built" CGO_ENABLED=0 go install "$2"
  mv "$built"/* "$cache/bin/$1"
  rmdir "$built"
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
