package abstract

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Subject is a value of a node: one of its attributes, by name, or one of the two below.
type Subject string

// The subjects that are no attribute.
const (
	OwnValue      Subject = "."
	targetSubject Subject = "?" // of a processing instruction
)

type variableKind uint8

const (
	present   variableKind = iota
	equals                 // literal
	within                 // class
	satisfies              // test, with the value in place of "."
	hidden                 // test, which nothing is known of
)

// variable is a local variable: a property of one subject. An absent attribute has none.
type variable struct {
	kind    variableKind
	subject Subject
	literal string
	class   text.Class
	test    xpath.Expr
}

// SubjectOf returns the subject that is the string value of a node with this label.
func SubjectOf(l *source.Label) Subject {
	if l.Kind == xmltree.Attribute {
		return Subject(l.Name.String())
	}
	return OwnValue
}

func (f *Frame) subject() Subject { return SubjectOf(f.Label()) }

func (a *Analyzer) local(v variable) ata.Formula {
	return a.formulas.Atom(ata.Local, a.variables.ID(v))
}

// Equals returns the condition that a subject has a value.
func (a *Analyzer) Equals(subject Subject, value string) ata.Formula {
	return a.local(variable{kind: equals, subject: subject, literal: value})
}

// hasTarget returns the condition that a processing instruction has a target.
func (a *Analyzer) hasTarget(target string) ata.Formula {
	if !xmltree.IsNCName(target) || strings.EqualFold(target, "xml") {
		return ata.False
	}
	return a.Equals(targetSubject, target)
}

// Within returns the condition that a subject has a value of a class.
func (a *Analyzer) Within(subject Subject, class text.Class) ata.Formula {
	return a.local(variable{kind: within, subject: subject, class: class})
}

func (a *Analyzer) holds(v variable, value string) (holds, known bool) {
	switch v.kind {
	case equals:
		return value == v.literal, true
	case within:
		return text.Of(value).Within(v.class), true
	case satisfies:
		result := a.evaluate(replaceSubject(v.test, func(*xpath.Call) xpath.Expr { return a.Literal(value) }))
		return result != nil && result.Boolean(), result != nil
	}
	return true, true
}

// Setting is a value for a subject that satisfies what is asked of it, as far as one was found.
type Setting struct {
	Subject Subject
	Absent  bool
	Free    bool // any value will do
	Value   string
}

// IsTarget reports whether the setting is the target of a processing instruction.
func (s Setting) IsTarget() bool { return s.Subject == targetSubject }

type solution struct {
	Setting
	possible bool
}

type solutionKey struct {
	label    ata.Label
	literals string
}

// Consistent implements ata.Automaton.
func (a *Analyzer) Consistent(label ata.Label, literals []ata.Literal) bool {
	v := a.variables.Items[literals[len(literals)-1].Variable]
	return v.kind == hidden || a.solve(label, v.subject, literals).possible
}

// Settings returns a value for each subject of a witness's node.
func (a *Analyzer) Settings(label ata.Label, literals []ata.Literal) (settings []Setting) {
	for _, l := range literals {
		v := a.variables.Items[l.Variable]
		if v.kind != hidden && !slices.ContainsFunc(settings, func(s Setting) bool { return s.Subject == v.subject }) {
			settings = append(settings, a.solve(label, v.subject, literals).Setting)
		}
	}
	return settings
}

func (a *Analyzer) solve(label ata.Label, subject Subject, all []ata.Literal) solution {
	var literals []ata.Literal
	var key []byte
	for _, l := range all {
		if v := &a.variables.Items[l.Variable]; v.subject == subject && v.kind != hidden {
			literals = append(literals, l)
			key = binary.AppendUvarint(key, uint64(ata.Formula(l.Variable<<1).If(l.Holds)))
		}
	}
	domain := a.Input.Label(label)
	if subject == targetSubject {
		domain = &source.Label{ID: source.NoLabel, Class: text.Name}
	} else if attributes := a.Input.Members(domain.Attributes); subject != OwnValue && domain.Kind == xmltree.Element {
		i := slices.IndexFunc(attributes, func(l ata.Label) bool { return SubjectOf(a.Input.Label(l)) == subject })
		if i < 0 {
			return solution{Setting{Subject: subject, Absent: true}, !slices.ContainsFunc(literals, func(l ata.Literal) bool { return l.Holds })}
		}
		domain = a.Input.Label(attributes[i])
	}
	// A label that is itself an attribute stands for a node that exists.
	optional := domain.ID != label && domain.Kind == xmltree.Attribute && !domain.IsRequired()
	if optional && !slices.ContainsFunc(literals, func(l ata.Literal) bool { return l.Holds }) {
		return solution{Setting{Subject: subject, Absent: true}, true}
	}
	s, ok := a.solutions[solutionKey{domain.ID, string(key)}]
	if !ok {
		s = a.findValue(domain, literals)
		s.Subject = subject
		a.solutions[solutionKey{domain.ID, string(key)}] = s
	}
	return s
}

// findValue tries candidates, which cover every way to satisfy equalities, classes and comparisons
// with numbers. Other tests are assumed satisfiable where no candidate happens to satisfy them.
func (a *Analyzer) findValue(domain *source.Label, literals []ata.Literal) solution {
	candidates, free := domain.Values, true
	for _, l := range literals {
		switch v := a.variables.Items[l.Variable]; {
		case v.kind == present && !l.Holds:
			return solution{}
		case v.kind == equals && l.Holds:
			if candidates != nil && !slices.Contains(candidates, v.literal) {
				return solution{}
			}
			candidates = []string{v.literal}
		}
		free = free && a.variables.Items[l.Variable].kind == present
	}
	exhaustive := candidates != nil
	if !exhaustive {
		candidates = a.candidates(domain.Class, literals)
	}
	var best solution
	for _, value := range candidates {
		possible, satisfied := text.Of(value).Within(domain.Class), true
		for _, l := range literals {
			if !possible {
				break
			}
			v := a.variables.Items[l.Variable]
			if holds, known := a.holds(v, value); !known || holds != l.Holds {
				possible, satisfied = !known || v.kind == satisfies && !exhaustive && !isNumericTest(v.test), false
			}
		}
		found := solution{Setting{Value: value, Free: free}, possible}
		if possible && satisfied {
			return found
		}
		if possible {
			best = cmp.Or(best, found)
		}
	}
	return best
}

// IsApproximate reports whether a condition rests on something that the analysis does not understand.
func (a *Analyzer) IsApproximate(condition ata.Formula) (found bool) {
	a.formulas.Atoms(condition, map[ata.Formula]bool{}, func(atom ata.Atom) {
		found = found || atom.Kind == ata.Choice || atom.Kind == ata.Local && a.variables.Items[atom.ID].kind >= satisfies
	})
	return found
}
