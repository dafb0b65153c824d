package machine

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

// sortKey is a compiled xsl:sort (XSLT 1.0 section 10).
type sortKey struct {
	pos                              diag.Pos
	text                             eval.StringFunc
	number                           eval.NumberFunc
	lang, dataType, order, caseOrder eval.StringFunc
}

// optional compiles an attribute that is empty if it was not given.
func optional(k eval.Compiler, e xpath.Expr) eval.StringFunc {
	if e == nil {
		e = &xpath.Literal{}
	}
	return k.String(e)
}

func (k *compiler) sortKeys(i *mtt.Each) []sortKey {
	var keys []sortKey
	at := k.at(i.Pos)
	for _, s := range i.Sorts {
		key := sortKey{
			pos: i.Pos, text: at.String(s.Select), lang: optional(at, s.Lang),
			dataType: optional(at, s.DataType), order: optional(at, s.Order), caseOrder: optional(at, s.CaseOrder),
		}
		key.number = func(c *eval.Context) float64 { return eval.ParseNumber(key.text(c)) }
		if xpath.TypeOf(s.Select) == xpath.NumberType {
			key.number = at.Number(s.Select)
		}
		keys = append(keys, key)
	}
	return keys
}

// column holds one key of every node. One of its lists is nil.
type column struct {
	texts      []string
	numbers    []float64
	descending bool
}

func (r *run) sorted(nodes []eval.Node, keys []sortKey) []eval.Node {
	r.Charge(len(nodes) * len(keys) * eval.BytesPerStep)
	columns := make([]column, len(keys))
	for i := range keys {
		columns[i] = r.column(nodes, &keys[i])
	}
	order := make([]int32, len(nodes))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		for i := range columns {
			c := &columns[i]
			var sign int
			if c.texts != nil {
				sign = strings.Compare(c.texts[a], c.texts[b])
			} else {
				sign = cmp.Compare(c.numbers[a], c.numbers[b]) // NaN comes first
			}
			if sign != 0 && c.descending {
				return -sign
			} else if sign != 0 {
				return sign
			}
		}
		return int(a - b)
	})
	result := make([]eval.Node, len(nodes))
	for i, from := range order {
		result[i] = nodes[from]
	}
	return result
}

// choice evaluates an attribute that has two values, and reports whether it is the second.
func (r *run) choice(key *sortKey, name string, value eval.StringFunc, first, second string) bool {
	given := value(&r.Context)
	if given != "" && given != first && given != second && !strings.Contains(given, ":") {
		r.warn(key.pos, "the %s of xsl:sort must be %s or %s, so %q is ignored", name, first, second, given)
	}
	return given == second
}

func (r *run) column(nodes []eval.Node, key *sortKey) column {
	c := column{descending: r.choice(key, "order", key.order, "ascending", "descending")}
	var rules *collator
	upperFirst := r.choice(key, "case-order", key.caseOrder, "lower-first", "upper-first")
	if r.choice(key, "data-type", key.dataType, "text", "number") {
		c.numbers = make([]float64, len(nodes))
	} else {
		c.texts = make([]string, len(nodes))
		// With no word on language or case, text is in the order of its code points, as in xsltproc.
		if lang := key.lang(&r.Context); lang != "" || key.caseOrder(&r.Context) != "" {
			rules = r.collator(lang)
		}
	}
	outer := r.Save()
	for i, n := range nodes {
		switch r.Visit(n, i+1, len(nodes)); {
		case c.numbers != nil:
			c.numbers[i] = key.number(&r.Context)
		case rules != nil:
			c.texts[i] = rules.key(key.text(&r.Context), upperFirst)
		default:
			c.texts[i] = key.text(&r.Context)
		}
	}
	r.Restore(outer)
	return c
}

type collator struct {
	rules  *collate.Collator
	buffer collate.Buffer
}

func (r *run) collator(lang string) *collator {
	if r.collators == nil {
		r.collators = map[string]*collator{}
	}
	if r.collators[lang] == nil {
		r.collators[lang] = &collator{rules: collate.New(language.Make(lang))}
	}
	return r.collators[lang]
}

// key returns bytes that compare as the text does. The rules put lower case first, so for the other
// order the cases are swapped.
func (c *collator) key(text string, upperFirst bool) string {
	if upperFirst {
		text = strings.Map(func(r rune) rune {
			if unicode.IsUpper(r) {
				return unicode.ToLower(r)
			}
			return unicode.ToUpper(r)
		}, text)
	}
	c.buffer.Reset()
	return string(c.rules.KeyFromString(&c.buffer, text))
}
