# shellcheck shell=bash
# Finds what a command needs. On Debian and Ubuntu it installs what is missing; elsewhere it names it.

java=${JAVA_HOME:+$JAVA_HOME/bin/}java

say() {
  printf 'khpool: %s\n' "$*" >&2
}

fail() {
  say "$*"
  exit 2
}

# install_packages WHAT DEBIAN_PACKAGE...
install_packages() {
  local what=$1 as_root=()
  shift
  if ! command -v apt-get >/dev/null; then
    fail "Please install $what, and run this again."
  fi
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "Please install $what. As root: apt-get install $*"
    as_root=(sudo)
  fi
  say "This needs $what. Installing with apt-get: $*"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update </dev/null >&2 || say "Could not refresh the package lists; trying the old ones."
  "${apt[@]}" install -y --no-install-recommends "$@" </dev/null >/dev/null ||
    fail "apt-get could not install $*."
}

# need_command COMMAND DEBIAN_PACKAGE
need_command() {
  command -v "$1" >/dev/null || install_packages "$1" "$2"
}

has_jdk() {
  local version
  version=$("${java}c" -version 2>&1 | sed -n 's/^javac \([0-9]*\).*/\1/p') || return 1
  ((${version:-0} >= 17))
}

need_java() {
  has_jdk || install_packages "a JDK, version 17 or newer" openjdk-17-jdk-headless
  has_jdk || fail "${java}c is missing or older than version 17. Point JAVA_HOME at a newer JDK."
  need_command mvn maven
}

# need_r R_PACKAGE...
need_r() {
  local missing package debian=()
  if command -v Rscript >/dev/null; then
    missing=$(Rscript -e 'for (p in commandArgs(TRUE)) if (system.file(package = p) == "") cat(p, "")' "$@")
  else
    missing="R $*"
  fi
  for package in $missing; do
    if [[ $package == R ]]; then
      debian+=(r-base-core)
    else
      debian+=("r-cran-$(tr '[:upper:]' '[:lower:]' <<<"$package")")
    fi
  done
  if [[ -n $missing ]]; then
    install_packages "these parts of R: ${missing% }" "${debian[@]}"
  fi
}
