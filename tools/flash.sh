#!/bin/sh
# Writes and verifies a chip's fuses, flash and EEPROM, and keeps the board's calibration. `make flash` runs it.
#
#   flash.sh BC100 FIRMWARE.elf MCU PROFILE AVRDUDE_ARGUMENT...
#
# However it is interrupted, the chip still holds its calibration, and running it again finishes the job.
set -eu

if [ $# -lt 5 ]; then
  echo "usage: $0 BC100 FIRMWARE.elf MCU PROFILE AVRDUDE_ARGUMENT..." >&2
  exit 2
fi
bc100=$1 elf=$2 mcu=$3 profile=$4
shift 4

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM

# refuse CAUSE [SUBJECT]
refuse() {
  echo "${2:-$elf}: $1. Nothing was written." >&2
  exit 2
}

# Others could write a fuse, erase too soon, skip the verify or overlook a chip whose fuses mean something else.
check_avrdude_arguments() {
  allowed="avrdude may be given only -b, -B, -c, -C, -E, -i, -l, -P, -q, -v and -x"
  while getopts :b:B:c:C:E:i:l:P:qvx: option; do
    case $option in
      :) refuse "needs a value" "-$OPTARG" ;;
      \?) refuse "$allowed" "-$OPTARG" ;;
      *) ;;
    esac
  done
  shift $((OPTIND - 1))
  [ $# -eq 0 ] || refuse "$allowed" "$1"
}

# A programmed fuse bit is 0.
check_fuses() {
  [ $((high & 0x80)) -ne 0 ] || refuse "high fuse $high programs RSTDISBL, which locks the programmer out"
  [ $((high & 0x40)) -ne 0 ] || refuse "high fuse $high programs DWEN, which locks the programmer out"
  [ $((high & 0x20)) -eq 0 ] || refuse "high fuse $high unprograms SPIEN, which locks the programmer out"
  [ $((low & 0x0f)) -eq 2 ] || refuse "low fuse $low leaves the internal 8 MHz clock, which may lock the programmer out"
  [ $((high & 0x08)) -eq 0 ] || refuse "high fuse $high unprograms EESAVE, so an erase would lose the calibration"
  [ $((high & 0x07)) -eq 5 ] || refuse "high fuse $high does not put brown-out detection at 2.7 V"
}

read_firmware() {
  [ -r "$elf" ] || refuse "cannot be read"
  avr-objcopy -O ihex -j .text -j .data "$elf" "$work/flash.hex" || refuse "is not an AVR program"
  avr-objcopy -O binary -j .fuse "$elf" "$work/fuses"
  [ "$(wc -c < "$work/fuses")" -eq 3 ] || refuse "does not hold the three fuse bytes"
  read -r low high extended <<END
$(od -An -tx1 "$work/fuses" | sed 's/ / 0x/g')
END
}

build_settings() {
  "$bc100" eeprom build "$profile" --mcu "${mcu%a}" -o "$work/new.eep" "$@"
}

# A cut during a write would tear the byte even if its value stays, so a calibration that is already in
# place is left out. One that moves from the second copy is written first, since avrdude goes by address.
leave_out_calibration() {
  calibration_bytes=8
  avr-objcopy -I ihex -O binary "$work/old.eep" "$work/old"
  avr-objcopy -I ihex -O binary "$work/new.eep" "$work/new"
  start=0
  if cmp -s -n $calibration_bytes "$work/old" "$work/new"; then start=$calibration_bytes; fi
  tail -c +$((start + 1)) "$work/new" > "$work/rest"
  avr-objcopy -I binary -O ihex --change-section-address .data=$start "$work/rest" "$work/write.eep"
}

# step MESSAGE ADVICE AVRDUDE_ARGUMENT...
step() {
  echo "$1"
  advice=$2
  shift 2
  avrdude -q -q -p "$mcu" "$@" || { echo "$advice" >&2; exit 1; }
}

check_avrdude_arguments "$@"
read_firmware
check_fuses
build_settings 2> "$work/messages" || { cat "$work/messages" >&2; exit 2; }

again="Flashing did not finish. Connect no pack until the same command has succeeded."
step "Reading the EEPROM" \
  "Nothing was written. Check the programmer, the port and the board's supply. A new chip runs at 1 MHz, and
some programmers then need a slower clock: AVRDUDE_FLAGS=\"-B 8\"." \
  "$@" -U "eeprom:r:$work/old.eep:i"
status=0
build_settings --keep-calibration "$work/old.eep" 2> "$work/messages" || status=$?
sed "s|$work/old.eep|the chip|" "$work/messages" >&2
[ $status -eq 0 ] || exit $status
leave_out_calibration

# In a run of their own, because avrdude erases first and EESAVE must be set by then.
step "Writing fuses $low $high $extended" \
  "$again If the chip's lock bits are set, erase it first with avrdude -e." \
  "$@" -U "hfuse:w:$high:m" -U "lfuse:w:$low:m" -U "efuse:w:$extended:m"
step "Writing $elf and the settings of $profile" "$again" \
  "$@" -e -U "flash:w:$work/flash.hex:i" -U "eeprom:w:$work/write.eep:i" -U "eeprom:v:$work/new.eep:i"
echo "Fuses, flash and EEPROM are written and verified."
