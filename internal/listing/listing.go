// Package listing is the text of a transducer, the .mtt format, and its drawing for Graphviz.
//
// Parse reads what Print wrote back to an equal program, source positions included. Whatever text
// Parse accepts has every invariant that package mtt states, so the machine and the checker need
// not ask where a program came from. docs/transducer.md describes the format.
package listing

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Version is the format that Print writes, and the newest that Parse reads.
const Version = 1

const magic = "xsltc transducer"

// Is reports whether a file is meant as a listing, if only as the start of one.
func Is(text []byte) bool {
	const least = len("xsltc")
	return bytes.HasPrefix(text, []byte(magic)) || len(text) >= least && bytes.HasPrefix([]byte(magic), text)
}

// seal is the last line of a listing. It tells a file that was cut short or edited, and stays true
// where version control changes the line ends.
func seal(text []byte) string {
	return fmt.Sprintf("end %08x", crc32.ChecksumIEEE(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))))
}

var (
	originWords = [...]string{
		mtt.Template: "template", mtt.Loop: "loop", mtt.AttributeSet: "attribute-set",
		mtt.Mode: "mode", mtt.BuiltIn: "built-in", mtt.Walk: "walk",
	}
	moveWords  = [...]string{mtt.Stay: "x0", mtt.FirstChild: "x1", mtt.NextSibling: "x2", mtt.Attributes: "attributes"}
	levelWords = [...]string{mtt.Single: "single", mtt.Multiple: "multiple", mtt.Any: "any"}
)

// field is an optional part of a form, under the word that introduces it.
type field[T any] struct {
	word  string
	value *T
}

func sortFields(s *mtt.Sort) []field[xpath.Expr] {
	return []field[xpath.Expr]{{"lang", &s.Lang}, {"data-type", &s.DataType}, {"order", &s.Order}, {"case-order", &s.CaseOrder}}
}

func numberFields(n *mtt.Number) []field[xpath.Expr] {
	return []field[xpath.Expr]{
		{"value", &n.Value}, {"format", &n.Format}, {"lang", &n.Lang}, {"letter-value", &n.LetterValue},
		{"grouping-separator", &n.GroupingSeparator}, {"grouping-size", &n.GroupingSize},
	}
}

func formatFields(f *mtt.DecimalFormat) []field[rune] {
	return []field[rune]{
		{"decimal-separator", &f.DecimalSeparator}, {"grouping-separator", &f.GroupingSeparator},
		{"minus-sign", &f.MinusSign}, {"percent", &f.Percent}, {"per-mille", &f.PerMille},
		{"zero-digit", &f.ZeroDigit}, {"digit", &f.Digit}, {"pattern-separator", &f.PatternSeparator},
	}
}

// bindings follows the local variables of one procedure, in the same way for writing and reading,
// so that a listing needs to spell a slot only where it is not the evident one.
type bindings struct {
	visible []binding
	count   int // so far, which is the evident slot of the next
}

type binding struct {
	name xmltree.Name
	slot xpath.Slot
}

func (b *bindings) find(name xmltree.Name) (xpath.Slot, bool) {
	for _, v := range slices.Backward(b.visible) {
		if v.name.Local == name.Local && v.name.Space == name.Space {
			return v.slot, true
		}
	}
	return 0, false
}

func anyNode() xpath.Match { return xpath.Match{Test: xpath.NodeTest{Kinds: xpath.AnyKind}} }
