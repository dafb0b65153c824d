package abstract

import (
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// This file replaces the atoms that the input type decides by constants. The exact search would find
// the same, but a branch that is cut here is never specialised, and the cheap analysis gains it too.

// sharpenSteps bounds the search for one atom, which is otherwise left standing.
const sharpenSteps = 20_000

type decisionKey struct {
	atom ata.Atom
	at   int32 // a sort for look-ahead; for a fact, a label
	past bool  // the label is the parent's, not the node's own
}

// dependsOnParent marks a fact that some parents decide.
const dependsOnParent ata.Formula = -1

func (f *Frame) sharpen(condition ata.Formula) ata.Formula {
	if !f.formulas.Mentions(condition, ata.Child) && !f.formulas.Mentions(condition, ata.Context) {
		return condition
	}
	return f.mapAtoms(condition, func(atom ata.Atom) ata.Formula {
		if atom.Kind != ata.Child && atom.Kind != ata.Context {
			return f.formulas.Atom(atom.Kind, atom.ID)
		}
		l := f.Label()
		if l.Kind == xmltree.Attribute {
			return f.decideAt(atom, f.Input.Label(f.Parent()))
		}
		if atom.Kind == ata.Context && f.decideFact(atom, l) == dependsOnParent && f.Parent() != source.NoLabel {
			return f.decidePast(atom, f.Parent())
		}
		return f.decideAt(atom, l)
	})
}

// SharpenNext also applies the sort of the following siblings, at the cost of depending on it.
func (f *Frame) SharpenNext(condition ata.Formula) ata.Formula {
	if !f.formulas.Mentions(condition, ata.Next) {
		return condition
	}
	return f.mapAtoms(condition, func(atom ata.Atom) ata.Formula {
		if atom.Kind == ata.Next {
			return f.decideAhead(atom, f.Next())
		}
		return f.formulas.Atom(atom.Kind, atom.ID)
	})
}

func (a *Analyzer) mapAtoms(condition ata.Formula, replace func(ata.Atom) ata.Formula) ata.Formula {
	if atom := a.formulas.AtomOf(condition); atom.Kind != 0 {
		return replace(atom).If(!condition.Negated())
	}
	return a.formulas.Translate(a.formulas, condition, map[ata.Formula]ata.Formula{}, replace)
}

func (a *Analyzer) sharpenAt(condition ata.Formula, l *source.Label) ata.Formula {
	return a.mapAtoms(condition, func(atom ata.Atom) ata.Formula { return a.decideAt(atom, l) })
}

func (a *Analyzer) decideAt(atom ata.Atom, l *source.Label) ata.Formula {
	switch atom.Kind {
	case ata.Child:
		return a.decideAhead(atom, l.Content)
	case ata.Context:
		if value := a.decideFact(atom, l); value != dependsOnParent {
			return value
		}
	}
	return a.formulas.Atom(atom.Kind, atom.ID)
}

func (a *Analyzer) decision(key decisionKey, decide func(undecided ata.Formula) ata.Formula) ata.Formula {
	value, ok := a.decided[key]
	if !ok {
		value = decide(a.formulas.Atom(key.atom.Kind, key.atom.ID))
		a.decided[key] = value
	}
	return value
}

func (a *Analyzer) decideAhead(atom ata.Atom, sort ata.Sort) ata.Formula {
	return a.decision(decisionKey{atom: atom, at: int32(sort)}, func(value ata.Formula) ata.Formula {
		a.budget.Within(sharpenSteps, func() {
			if a.search.Find(sort, atom.ID, false) == nil {
				value = ata.True
			} else if !a.Selections.IsDeep(a.lookAheads.Items[atom.ID].selection) && a.search.Find(sort, atom.ID, true) == nil {
				value = ata.False // of a deep selection, the labels have already said nearly as much
			}
		})
		return value
	})
}

// decideFact decides a fact for every parent of a label.
func (a *Analyzer) decideFact(atom ata.Atom, l *source.Label) ata.Formula {
	return a.decision(decisionKey{atom: atom, at: int32(l.ID)}, func(undecided ata.Formula) ata.Formula {
		x := a.facts.Items[atom.ID]
		if !x.isOfParent() {
			if x.siblings || x.nth > 1 || x.match != a.isRoot {
				return undecided
			}
			return a.decidePast(atom, a.Input.Root)
		}
		parents := a.Input.Members(l.Parents)
		if len(parents) == 0 {
			return undecided
		}
		value := a.decidePast(atom, parents[0])
		for _, parent := range parents[1:] {
			if a.decidePast(atom, parent) != value {
				return dependsOnParent
			}
		}
		return value
	})
}

// decidePast decides a fact whose nearest match has the label.
func (a *Analyzer) decidePast(atom ata.Atom, label ata.Label) ata.Formula {
	return a.decision(decisionKey{atom, int32(label), true}, func(undecided ata.Formula) ata.Formula {
		if value := a.sharpenAt(a.closed(a.facts.Items[atom.ID].holds, label, source.NoLabel), a.Input.Label(label)); value.IsConst() {
			return value
		}
		return undecided
	})
}
