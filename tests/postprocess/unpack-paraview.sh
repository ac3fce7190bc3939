#!/usr/bin/env bash
# Unpacks Debian's ParaView into a folder, without installing it: python3-paraview would remove python3-vtk9.
# Put FOLDER/bin on the PATH to get pvpython. Needs package lists from `apt-get update`.
set -euo pipefail
mkdir -p "$1"/{bin,packages}
cd "$1"
root=$PWD/root

mapfile -t packages < <(apt-get install --simulate --no-install-recommends paraview python3-paraview |
  awk '$1 == "Inst" && $2 !~ /-dev$/ { print $2 }')
if ((${#packages[@]} == 0)); then exit 0; fi
(cd packages && apt-get download -qq "${packages[@]}")
for package in packages/*.deb; do dpkg-deb --extract "$package" "$root"; done

libraries=$root/usr/lib/$(uname -m)-linux-gnu
cat > bin/pvpython <<END
#!/bin/sh
export LD_LIBRARY_PATH="$libraries:$libraries/blas:$libraries/lapack:$root/usr/lib"
export PYTHONPATH="$root/usr/lib/python3/dist-packages" PATH="/usr/bin:\$PATH"
exec "$root/usr/bin/pvpython" "\$@"
END
chmod +x bin/pvpython
