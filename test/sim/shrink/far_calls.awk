# Lets the compiler's assembly for an 8 KB chip link into more flash, for the test that compares it with
# shrink's. Each rcall goes to a jmp after its own function, so no instruction changes its size.
$1 == "rcall" && $2 !~ /^\./ {
  stubs = stubs ".Lfar" NR ": jmp " $2 "\n"
  $2 = ".Lfar" NR
}
$1 == ".size" {
  printf "%s", stubs
  stubs = ""
}
$1 != ".local" && $1 != ".comm" { print }
