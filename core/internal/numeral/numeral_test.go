package numeral_test

import (
	"math"
	"testing"

	"github.com/xsltc/xsltc/core/internal/numeral"
)

func TestPictures(t *testing.T) {
	for _, test := range []struct {
		x             float64
		picture, want string
	}{
		{1234567.891, "#,##0.00", "1,234,567.89"},
		{999.995, "0.00", "1000.00"},
		{2.5, "0", "3"},
		{0.5, "#.#", "0.5"},
		{0.5, "#.00", ".50"},
		{2, ".##", "2.0"},
		{0, "#", "0"},
		{7, "000.0#", "007.0"},
		{0.256, "0.#%", "25.6%"},
		{-3, "0;(0)", "(3)"},
		{-3, "$0;$0", "-$3"},
		{3, "'#'0''", "#3'"},
		{1e21, "#", "1000000000000000000000"},
		{math.Inf(-1), "0 m", "-Infinity m"},
		{math.NaN(), "0 m", "NaN"},
	} {
		p, err := numeral.ParsePicture(test.picture, numeral.DefaultSymbols())
		if err != nil {
			t.Error(err)
		} else if got := p.Format(test.x); got != test.want {
			t.Errorf("%v by %s: got %s, want %s", test.x, test.picture, got, test.want)
		}
	}
}

func TestListFormats(t *testing.T) {
	for _, test := range []struct {
		numbers      []float64
		format, want string
	}{
		{[]float64{1, 2, 3, 4}, "(A-i)", "(A-ii-iii-iv)"},
		{[]float64{26, 27, 703}, "a", "z.aa.aaa"},
		{[]float64{1999, 0, 5001}, "I", "MCMXCIX.0.5001"},
		{[]float64{7}, "001. ", "007. "},
		{[]float64{12}, "٠٠١", "٠١٢"},
		{[]float64{18}, "α", "σ"},
		{[]float64{3}, "x", "3"},
		{[]float64{1e15}, "", "1000000000000000"},
		{nil, "(1)", ""},
	} {
		if got := numeral.ParseListFormat(test.format).Format(test.numbers, numeral.Grouping{}, false); got != test.want {
			t.Errorf("%v by %s: got %s, want %s", test.numbers, test.format, got, test.want)
		}
	}
}
