package abstract

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xpath"
)

// maxPadding bounds the strings that are made to have a length that a test mentions.
const maxPadding = 200

// candidates lists values to try against some literals, the plainest first.
func (a *Analyzer) candidates(class text.Class, literals []ata.Literal) []string {
	var words []string
	var numbers []float64
	for _, l := range literals {
		xpath.Inspect(a.variables.Items[l.Variable].test, func(e xpath.Expr) bool {
			if a.isConstant(e) {
				if n := a.evaluate(e).Number(); !math.IsNaN(n) && !math.IsInf(n, 0) {
					numbers = append(numbers, n)
				}
				if word, ok := e.(*xpath.Literal); ok && !slices.Contains(words, word.Value) {
					words = append(words, word.Value)
				}
			}
			return true
		})
	}
	// With one more variant than there are literals, some sample of each shape equals none of them.
	var list []string
	for variant := range len(literals) + 1 {
		for shape := range class.Shapes() {
			list = append(list, shape.Sample(variant))
		}
	}
	for variant := range len(literals) + 1 { // a token that is neither a name nor a number
		list = append(list, "1"+strings.Repeat("x", variant+1))
	}
	bases := append([]string{"", strings.Join(words, ""), strings.Join(words, "x")}, words...)
	for _, base := range bases[1:] {
		list = append(list, base, base+"x", "x"+base, "x"+base+"x", base+base, "x"+base+"x"+base+"x", strings.ToUpper(base))
	}
	slices.Sort(numbers)
	for i, n := range numbers {
		near := []float64{n, math.Floor(n) + 1, math.Ceil(n) - 1, 2*math.Abs(n) + 1, -2*math.Abs(n) - 1}
		if i > 0 {
			near = append(near, numbers[i-1]/2+n/2)
		}
		for _, value := range near {
			list = append(list, spellings(value, len(literals))...)
		}
		for length := n - 1; length <= n+1 && n <= maxPadding; length++ {
			for _, base := range bases {
				if missing := int(length) - len([]rune(base)); missing > 0 {
					list = append(list, base+strings.Repeat("x", missing), base+strings.Repeat("0", missing))
				}
			}
		}
	}
	return list
}

// spellings returns strings of each shape that convert to the number, more than n of each.
func spellings(value float64, n int) (list []string) {
	plain := strconv.FormatFloat(value, 'f', -1, 64)
	for range n + 1 {
		list = append(list, plain, " "+plain, plain+" ", " "+plain+" ", "\n"+plain)
		if !strings.Contains(plain, ".") {
			plain += "."
		}
		plain += "0"
	}
	return list
}

// isNumericTest recognises a comparison of the value, as a number, with a constant.
func isNumericTest(test xpath.Expr) bool {
	if call, ok := test.(*xpath.Call); ok && (call.Is("boolean") || call.Is("not")) {
		return isNumericTest(call.Args[0])
	}
	b, ok := test.(*xpath.Binary)
	if !ok || xpath.TypeOf(b) != xpath.BooleanType || b.Op == xpath.And || b.Op == xpath.Or {
		return false
	}
	left := b.Left
	if call, ok := left.(*xpath.Call); ok && call.Is("number") {
		left = call.Args[0]
	}
	n, isNumber := b.Right.(*xpath.Number)
	return IsSelf(left) && isNumber && math.Abs(n.Value) < 1<<50
}
