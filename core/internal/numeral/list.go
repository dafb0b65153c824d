package numeral

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Grouping separates the digits of a decimal number. The zero Grouping does not.
type Grouping struct {
	Separator string
	Size      int
}

// ListFormat is a parsed format attribute of xsl:number (XSLT 1.0 section 7.7.1).
type ListFormat struct {
	prefix, suffix string
	tokens         []token
}

type token struct{ separator, text string }

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }

// ParseListFormat parses a format. Every string is one.
func ParseListFormat(format string) *ListFormat {
	take := func(alphanumeric bool) string {
		rest := strings.TrimLeftFunc(format, func(r rune) bool { return isAlphanumeric(r) == alphanumeric })
		taken := format[:len(format)-len(rest)]
		format = rest
		return taken
	}
	f := &ListFormat{prefix: take(false)}
	for separator := "."; format != ""; {
		f.tokens = append(f.tokens, token{separator, take(true)})
		separator = take(false)
		f.suffix = separator
	}
	if f.tokens == nil {
		f.tokens = []token{{".", "1"}}
	}
	return f
}

// Format writes a list of whole numbers that are not negative. Alphabetic is letter-value="alphabetic".
func (f *ListFormat) Format(numbers []float64, grouping Grouping, alphabetic bool) string {
	if len(numbers) == 0 {
		return ""
	}
	var b strings.Builder
	b.WriteString(f.prefix)
	for i, x := range numbers {
		t := f.tokens[min(i, len(f.tokens)-1)]
		if i > 0 {
			b.WriteString(t.separator)
		}
		writeToken(&b, x, t.text, grouping, alphabetic)
	}
	b.WriteString(f.suffix)
	return b.String()
}

func writeToken(b *strings.Builder, x float64, token string, grouping Grouping, alphabetic bool) {
	const greatestRoman = 5000
	letters := alphabet(token, alphabetic)
	switch {
	case x < 1 || x > math.MaxInt32:
	case letters != "":
		writeLetters(b, int(x), []rune(letters))
		return
	case token == "I" && x <= greatestRoman:
		b.WriteString(roman(int(x)))
		return
	case token == "i" && x <= greatestRoman:
		b.WriteString(strings.ToLower(roman(int(x))))
		return
	}
	zero, width := '0', 1
	// Unicode keeps each set of decimal digits in a row, so a one follows its zero.
	if one, size := utf8.DecodeLastRuneInString(token); isOne(one) && strings.Trim(token[:len(token)-size], string(one-1)) == "" {
		zero, width = one-1, utf8.RuneCountInString(token)
	}
	digits := strconv.Itoa(int(x))
	if x > math.MaxInt32 {
		digits = strconv.FormatFloat(x, 'f', 0, 64)
	}
	writeDigits(b, padLeft(digits, width), zero, grouping)
}

func isOne(r rune) bool {
	value := -1
	for ; unicode.IsDigit(r); r-- {
		value++
	}
	return value%10 == 1
}

// alphabet returns the letters of the sequence that starts with token, if it is alphabetic.
func alphabet(token string, alphabetic bool) string {
	const latin = "abcdefghijklmnopqrstuvwxyz"
	if alphabetic && (token == "i" || token == "I") {
		token = string(token[0] - 'i' + 'a')
	}
	switch token {
	case "a":
		return latin
	case "A":
		return "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	case "α":
		return "αβγδεζηθικλμνξοπρστυφχψω"
	case "Α":
		return "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"
	case "а":
		return "абвгдежзиклмнопрстуфхцчшщыэюя"
	case "А":
		return "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ"
	}
	return ""
}

func writeLetters(b *strings.Builder, n int, letters []rune) {
	if n--; n >= len(letters) {
		writeLetters(b, n/len(letters), letters)
	}
	b.WriteRune(letters[n%len(letters)])
}

func roman(n int) string {
	values := [...]int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1}
	symbols := [...]string{"M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"}
	var b strings.Builder
	for i, value := range values {
		for ; n >= value; n -= value {
			b.WriteString(symbols[i])
		}
	}
	return b.String()
}

func padLeft(digits string, width int) string {
	return strings.Repeat("0", max(width-len(digits), 0)) + digits
}

func writeDigits(b *strings.Builder, digits string, zero rune, grouping Grouping) {
	for i := range len(digits) {
		if i > 0 && grouping.Size > 0 && (len(digits)-i)%grouping.Size == 0 {
			b.WriteString(grouping.Separator)
		}
		b.WriteRune(zero + rune(digits[i]-'0'))
	}
}
