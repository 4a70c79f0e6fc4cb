#!/usr/bin/env bash
# Builds target/spwsim_VERSION_ARCH.deb, and prints its path. With SPWSIM set, it packages that
# command instead of making a release build.
set -euo pipefail
cd "$(dirname "$0")/.."
. ci/install.sh

target=${CARGO_TARGET_DIR:-target}
if [ -z "${SPWSIM:-}" ]; then
  install_for_building
  cargo build --release --locked --package spwsim
  SPWSIM=$target/release/spwsim
fi
version=$("$SPWSIM" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
umask 022
install -D -s "$SPWSIM" "$root/usr/bin/spwsim"
install -D -m 644 -t "$root/usr/share/doc/spwsim" README.md
cp -r docs "$root/usr/share/doc/spwsim/"
cat LICENSE-MIT LICENSE-APACHE > "$root/usr/share/doc/spwsim/copyright"
complete_for() { "$SPWSIM" completions "$1" | install -D -m 644 /dev/stdin "$root/usr/share/$2"; }
complete_for bash bash-completion/completions/spwsim
complete_for zsh zsh/vendor-completions/_spwsim
complete_for fish fish/vendor_completions.d/spwsim.fish

mkdir "$root/DEBIAN"
cat > "$root/DEBIAN/control" <<END
Package: spwsim
Version: $version
Architecture: $architecture
Maintainer: The spwsim authors
Section: electronics
Priority: optional
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: g++, libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2)), verilator (>= 5.006), zlib1g-dev
Recommends: ghdl, iverilog, yosys
Suggests: gtkwave
Description: verify SpaceWire hardware with free tools
 Replays command scripts against a Verilated codec, router or RMAP target,
 or against your own Verilog or VHDL core.
END
package=$target/spwsim_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >&2
echo "$package"
