package frontend

import (
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/syntax"
)

// importTree walks the modules in post-order, which is the order of import precedence
// (section 2.6.2), and hands their declarations to the linker.
type importTree struct {
	*linker
	limit int // on visits: modules that each import the next twice would make them exponential

	visits, precedence int
	path               []item    // from the principal module down
	modules            []*module // each once, as they are met
	seen               map[*module]bool
	broken             bool // some declarations are missing
}

// level adds a module with its imports.
func (t *importTree) level(reference item, imported bool) {
	lowest := t.precedence
	declarations := t.include(reference, nil)
	level := syntax.Level{Precedence: t.precedence, Lowest: lowest, Imported: imported}
	t.precedence++
	for _, declare := range declarations {
		declare(t.linker, level)
	}
}

// include appends the declarations of a module and of those that it includes. Their imports
// become those of the including module, after its own.
func (t *importTree) include(reference item, declarations []declaration) []declaration {
	m := reference.module
	if d := t.refusal(reference); d != nil {
		t.problems, t.broken = append(t.problems, d), true
		return declarations
	}
	if !t.seen[m] {
		t.seen[m], t.modules = true, append(t.modules, m)
		t.problems = append(t.problems, m.problems...)
	}
	t.path = append(t.path, reference)
	for _, it := range m.items {
		switch {
		case t.visits > t.limit:
		case it.module == nil:
			declarations = append(declarations, it.declaration)
		case it.isImport:
			t.level(it, true)
		default:
			declarations = t.include(it, declarations)
		}
	}
	t.path = t.path[:len(t.path)-1]
	return declarations
}

// refusal says why a reference cannot be followed, if it cannot.
func (t *importTree) refusal(reference item) *diag.Diagnostic {
	m := reference.module
	if m.err != nil {
		return m.failure(reference.pos)
	}
	if t.visits++; t.visits > t.limit {
		return limits.Exceeded(reference.pos, "the number of imports and includes", int64(t.limit), limits.NestingFlag)
	}
	first := slices.IndexFunc(t.path, func(above item) bool { return above.module == m })
	if first < 0 {
		return nil
	}
	d := diag.Errorf(reference.pos, "%s imports or includes itself", m.location)
	d.Help = "break the cycle: it has no end, so no limit (" + limits.NestingFlag + ") is high enough"
	for _, step := range t.path[first+1:] {
		d.Notes = append(d.Notes, diag.Note{Pos: step.pos, Message: "by way of " + step.module.location})
	}
	return d
}
