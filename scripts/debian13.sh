# Shared by lay_openfoam and lay_freecad: one Debian 13 in FOLDER/trixie, whose programs run from outside it.
# They start through Debian 13's loader, with its libraries. So they need neither root, nor a mount, nor a namespace.
[ $# = 1 ] || { echo "Usage: $0 FOLDER" >&2; exit 2; }
mkdir -p "$1"
folder=$(cd "$1" && pwd)
root=$folder/trixie

# In a namespace of its own, no mount outlives the command. A container that forbids one forbids mounts too.
apart=
if unshare -m true 2>/dev/null; then apart="unshare -m"; fi

# debootstrap removes its own folder when it has finished.
if [ ! -x "$root/usr/bin/apt-get" ] || [ -e "$root/debootstrap" ]; then
    apt-get -qq update
    . /etc/os-release
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $VERSION_CODENAME" | sort -u | head -n 1)
    [ -n "$mirror" ] || { echo "apt knows no mirror for $VERSION_CODENAME." >&2; exit 2; }
    rm -rf --one-file-system "$root"
    $apart debootstrap --variant=minbase trixie "$root" "$mirror"
fi
loader=$(ls "$root"/usr/lib/*-linux-gnu/ld-linux*.so.*)
libraries=$(dirname "$loader")

inside() {
    $apart chroot "$root" env DEBIAN_FRONTEND=noninteractive "$@"
}

install_missing() {
    installed=$(inside dpkg-query --show --showformat='${Status}\n' "$@" 2>/dev/null | grep -c "ok installed" || true)
    if [ "$installed" != $# ]; then
        inside dpkg --configure --pending
        inside apt-get -qq update
        inside apt-get -qq install --yes --no-install-recommends "$@"
    fi
}

# The standard input as an executable file. It is replaced in one step, because it may be running.
write_program() {
    cat >"$1.new"
    chmod +x "$1.new"
    mv "$1.new" "$1"
}
