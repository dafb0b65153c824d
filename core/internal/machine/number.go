package machine

import (
	"math"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/numeral"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

// number compiles the text of xsl:number (XSLT 1.0 section 7.7).
func (k *compiler) number(i *mtt.Number) eval.StringFunc {
	at := k.at(i.Pos)
	write := numberWriter(at, i)
	if i.Value == nil {
		counter := at.Counter(i)
		return func(c *eval.Context) string { return write(c, counter.Count(c, nil)) }
	}
	value := at.Number(i.Value)
	return func(c *eval.Context) string {
		x := eval.Round(value(c))
		if math.IsNaN(x) || math.IsInf(x, 0) || x < 0 {
			return eval.FormatNumber(x) // erratum E24
		}
		return write(c, []float64{x})
	}
}

func numberWriter(at eval.Compiler, i *mtt.Number) func(*eval.Context, []float64) string {
	source, letterValue := optional(at, i.Format), optional(at, i.LetterValue)
	separator, size := optional(at, i.GroupingSeparator), optional(at, i.GroupingSize)
	format := func(c *eval.Context) *numeral.ListFormat { return numeral.ParseListFormat(source(c)) }
	if _, constant := i.Format.(*xpath.Literal); constant || i.Format == nil {
		parsed := format(nil)
		format = func(*eval.Context) *numeral.ListFormat { return parsed }
	}
	return func(c *eval.Context, numbers []float64) string {
		var grouping numeral.Grouping
		if digits := eval.ParseNumber(size(c)); digits >= 1 && digits < math.MaxInt32 {
			grouping = numeral.Grouping{Separator: separator(c), Size: int(digits)}
		}
		return format(c).Format(numbers, grouping, letterValue(c) == "alphabetic")
	}
}
