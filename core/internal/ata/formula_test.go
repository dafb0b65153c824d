package ata

import "testing"

func TestFormulasSimplifyAsTheyAreBuilt(t *testing.T) {
	f := NewFormulas()
	x, y, v := f.Atom(Child, 1), f.Atom(Next, 2), f.Atom(Local, 3)
	c, d := f.Atom(Choice, 0), f.Atom(Choice, 1)
	loose := f.Atom(Choice, looseChoice+1)
	for _, test := range []struct {
		formula Formula
		want    string
	}{
		{f.And(x, x.Not()), "⊥"},
		{f.Or(x, y).Not(), "(¬↓1 X1 ∧ ¬↓2 X2)"},
		{f.And(x, f.Or(x, y)), "↓1 X1"},
		{f.And(x, f.Or(y, x.Not())), "(↓1 X1 ∧ ↓2 X2)"},
		{f.Ite(v, x, x), "↓1 X1"},
		{f.Ite(v, True, y), "(v3 ∨ ↓2 X2)"},
		{f.Project(f.Ite(c, x, y)), "(↓1 X1 ∨ ↓2 X2)"},
		{f.Project(f.And(f.Ite(c, x, y), f.Ite(c, v, False))), "(↓1 X1 ∧ v3)"},
		{f.Project(f.And(f.Ite(c, x, y), f.Ite(d, v, False))), "((↓1 X1 ∨ ↓2 X2) ∧ v3)"},
		{f.Project(f.And(f.Ite(loose, x, y), f.Ite(loose, v, False))), "((↓1 X1 ∨ ↓2 X2) ∧ v3)"},
	} {
		if got := f.String(test.formula); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}
