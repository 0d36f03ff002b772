#!/usr/bin/env bash
# Checks NEON's results on a Debian x86-64 machine: cross-compiles the kernels, and runs the tests
# that compare them with the reference under an ARM Python in qemu. Then both CPUs search alike.
# Needs the packages gcc-aarch64-linux-gnu and qemu-user, and a Python with gans-core and Cython.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=${1:-$(mktemp -d)}
mkdir -p "$work"/{lists/partial,archives/partial,system,site/_gans_kernels}
cd "$work"

# An ARM Python, unpacked into a folder of its own; nothing is installed on the machine.
touch status
apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::Cache=$work"
     -o "Dir::State::Lists=$work/lists" -o "Dir::State::status=$work/status")
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends python3 libpython3-dev libstdc++6
for package in archives/*.deb; do dpkg-deb -x "$package" system; done
arm_python() { PYTHONPATH="$work/site:$root" qemu-aarch64 -L system system/usr/bin/python3 "$@"; }
version=$(arm_python -c 'import sys; print("%d.%d" % sys.version_info[:2])')
python -m pip install -q --upgrade --target site --python-version "$version" --only-binary :all: \
    --platform manylinux_2_28_aarch64 numpy pytest

kernels=$root/src/_gans_kernels
(cd "$root/src" && find _gans_kernels -name __init__.py -exec cp --parents {} "$work/site" \;)
for source in "$kernels"/*/*.pyx; do
    name=${source#"$kernels/"}
    python -m cython -3 -X boundscheck=False,wraparound=False,cdivision=True,auto_pickle=False \
        -I "$root/src" "$source" -o module.c
    aarch64-linux-gnu-gcc -O1 -ffp-contract=off -shared -fPIC -I "$kernels" \
        -I "system/usr/include/python$version" -idirafter system/usr/include \
        module.c -o "site/_gans_kernels/${name%.pyx}.so"
done

arm_python -c 'from _gans_kernels.decode.path_portable import VECTORS; assert VECTORS == "neon"'
arm_python -m pytest -q -p no:cacheprovider "$root"/tests/kernels/test_{decoders,profiles}.py -k "not avx2"
search='import gans_core as g
for resources in 4, 7:
    project = g.generate(90, resources=resources, resource_strength=0.15, max_duration=5 * resources)
    for params in g.Params(), g.Params.paper():
        print(g.solve(project, schedules=5000, params=params).starts.tolist())'
arm_python -c "$search" > arm.txt
python -c "$search" | cmp - arm.txt
echo "NEON gives the same schedules"
