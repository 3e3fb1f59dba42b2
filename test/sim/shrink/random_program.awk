# Prints a C++ program that depends only on `seed`: arithmetic, tests, loops, calls, pointers and a handler.
function random(bound) {
  state = (state * 16807) % 2147483647  # Every awk has a rand() of its own.
  return int(state / 64) % bound
}
function pick(words,    list) { return list[1 + random(split(words, list, " "))] }
function constant() { return random(2) ? pick("0 1 2 3 8 63 64 127 128 255 256 -1 -2") : random(random(2) ? 20 : 2000) }
function place(    kind) {
  kind = random(10)
  if (kind < 3) return pick("a b c")
  if (kind < 5) return "bc100_charger.bytes[" pick("0 1 2 3 40 41 69") "]"
  if (kind < 7) return "bc100_charger.words[" pick("0 1 2 19") "]"
  return kind < 9 ? pick("shared_byte shared_word other") : "bc100_charger.bytes[a & 3]"
}
function value(depth,    kind) {
  kind = random(depth > 0 ? 12 : 4)
  if (kind < 3) return place()
  if (kind < 4) return "(" constant() ")"
  if (kind < 8) return "(" value(depth - 1) " " pick("+ - & | ^") " " value(depth - 1) ")"
  if (kind < 9) return "(" value(depth - 1) " " pick("<< >>") " " 1 + random(9) ")"
  if (kind < 10) return "(" pick("uint8_t int8_t uint16_t") ")" value(depth - 1)
  if (kind < 11 || callable == 0) return "(" test(depth - 1) " ? " value(0) " : " constant() ")"
  return "F" random(callable) "(" value(0) ", " value(0) ")"
}
function test(depth,    kind) {
  kind = random(6)
  if (kind < 1) return "(" place() " & " pick("1 4 6 128 256") ")"
  if (kind < 5 || depth <= 0) return "(" place() " " pick("== != < <= > >=") " " (random(2) ? constant() : place()) ")"
  return "(" test(depth - 1) " " pick("&& ||") " " test(depth - 1) ")"
}
function statement(depth,    kind) {
  kind = random(depth > 0 ? 12 : 7)
  if (kind < 5) return place() " " pick("= = += -= |= &=") " " value(2) ";"
  if (kind < 6) return "if " test(1) " return " value(0) ";"
  if (kind < 7) return random(2) ? "PORTB = " value(1) ";" : "Fill(bc100_charger.bytes + " random(3) ", " value(0) ");"
  if (kind < 11) return "if " test(1) " { " block(depth - 1) " }" (random(2) ? " else { " block(depth - 1) " }" : "")
  return "for (uint8_t i = b & 3; i != 0; --i) { " block(0) " }"
}
function block(depth,    count, text) {
  for (count = 1 + random(3); count > 0; --count) text = text statement(depth) " "
  return text
}

BEGIN {
  state = 12345 + 7919 * seed
  print "#include <avr/interrupt.h>\n#include <avr/sleep.h>"
  print "struct { uint8_t bytes[70]; int16_t words[20]; } bc100_charger;"
  print "volatile uint8_t shared_byte; volatile uint16_t shared_word; int8_t other;"
  print "__attribute__((noinline)) void Fill(uint8_t* to, uint8_t byte) { for (uint8_t i = 3; i != 0; --i) *to++ = byte; }"
  print "ISR(ADC_vect) { if (shared_byte & 1) shared_word = shared_word + ADC; else shared_byte = shared_byte + PINB; }"
  for (callable = 0; callable < 12; ++callable) {
    print "__attribute__((noinline)) uint16_t F" callable "(uint8_t a, uint16_t b) { int16_t c = " constant() ";"
    print block(2) block(1) "return " value(1) "; }"
  }
  print "uint16_t (*const kTable[])(uint8_t, uint16_t) __attribute__((progmem)) = {F8, F9, F10, F11};"
  print "__attribute__((OS_main)) int main() { for (;;) { sleep_cpu(); uint16_t to; const void* at = &kTable[PINB & 3];"
  print "asm(\"lpm %A0,Z+\\n lpm %B0,Z\" : \"=&r\"(to), \"+z\"(at));"
  print "ADC = ((uint16_t(*)(uint8_t, uint16_t))to)(DDRB, ADC);"
  for (f = 0; f < 8; ++f) print "if (DDRA & " 2 ^ f ") ADC = F" f "(PORTA, ADC);"
  print "} }"
}
