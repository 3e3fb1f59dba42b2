#!/bin/bash
# Usage: remove-guards.sh BUILD_FOLDER [NAME_PATTERN]
# Shows that the tests can fail. In a copy of the tree, removes each guard in turn, builds again
# and runs tests until one goes red. Fails if none does.
set -euo pipefail

build=$(realpath "$1")
readonly build pattern=${2:-} list=test/sim/safety/guards.txt
readonly copy=$build/guard-check

# Only tests of the charger's behaviour count. Others compare files, and would go red for any change at all.
readonly scenarios='Quick/ShippedScenario.*'
readonly others='Identify.*:AbsurdRecord.*:PackWithNoNtc.*:RepeatedTrips.*:Supply.*:Insertion.*:Reset.*:PowerLoss.*:'\
'Pause.*:Images/BadEeprom.*:Faults/ReactionTime.*:Methods/LithiumMethod.*:LinkSupply*'

# A guard's removal may leave a name unused, so warnings are off. The tests take nothing of src/ from the library.
build() {
  MAKEFLAGS="" make -s -j"$(nproc)" -C "$copy" BUILD=build WARNINGS= -o build/host/libbc100.a "$@" >"$copy/log"
}

# Prints the first test of this program and filter to fail, and fails if it does.
passes() {
  "$copy/build/$1" --gtest_fail_fast --gtest_filter="$2" >"$copy/log" 2>&1 && return
  sed -n 's/^\[  FAILED  \] \([^ ,]*\).*/\1/p' "$copy/log" | head -n 1 | grep . || echo "$1 crashed"
  return 1
}

# The host tests of src/ go first, since they cost least. The standalone image has no room for a change, so its
# reference image stands in.
first_red_test() {
  build build/src_tests || exit
  passes src_tests '-Soak*' || return 0
  build build/{,reference-standalone/}firmware.elf || exit
  cp "$copy"/build/{reference-standalone,standalone}/firmware.elf
  passes sim_tests "$scenarios" || return 0
  passes sim_tests "$others" || return 0
}

rm -rf "$copy"
mkdir -p "$copy/build"
cp -a Makefile arduino bridge drivers eeprom examples formats hardware include mk remote sim src test tools docs "$copy"
find "$build" -mindepth 1 -maxdepth 1 ! -name guard-check ! -name lint ! -name 'clean-root*' -exec cp -a -t "$copy/build" {} +
ln -sfn ../sim/scenarios "$copy/build/scenarios"

# The control: a change that is harmless must turn nothing red.
sed -i 's/bc100::ChipInit();/__asm__("nop"); &/' "$copy/src/main.cpp"
red=$(first_red_test)
if [[ -n $red ]]; then
  echo "$red fails with every guard in place" >&2
  exit 1
fi

missed=0
while IFS=$'\t' read -r name file text replacement; do
  source=$(<"$file")
  if [[ $source != *"$text"* ]]; then
    echo "$list: $file no longer has the text for \"$name\"" >&2
    exit 1
  fi
  printf '%s\n' "${source/"$text"/"$replacement"}" >"$copy/$file"
  red=$(first_red_test)
  cp "$file" "$copy/$file"
  printf '%-28s %s\n' "$name" "${red:-NO TEST WENT RED}"
  [[ -n $red ]] || missed=$((missed + 1))
done < <(sed -e '/^#/d' -e 's/ @ /\t/g' "$list" | grep -E "^[^$(printf '\t')]*($pattern)")

echo "$missed removals went unnoticed."
((missed == 0))
