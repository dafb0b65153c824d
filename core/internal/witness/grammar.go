package witness

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// weight measures how hard a document is to read. Of two names the shorter is lighter, and that is
// usually the plainer one too: p, div, para.
type weight int

const (
	elementWeight   weight = 24
	attributeWeight weight = 10
	textWeight      weight = 8
	commentWeight   weight = 20
	impossible      weight = 1 << 28 // several can be added up
)

// grammar is the input type, arranged for building documents. It holds only the elements that have
// a finite valid subtree.
type grammar struct {
	source   *xmlparse.Type
	document *elementType // of the root node: its one child is a root element
	types    []*elementType
	byName   map[string]*elementType
	byLocal  map[string][]*elementType

	carriers, referrers []*elementType // those with an ID, and with an IDREF, lightest first
}

type elementType struct {
	*schema.Element
	index int
	model *model
	least weight // of the lightest valid subtree

	parents            []holding // with the parent as the type
	required, defaults []*schema.Attribute
	id                 *schema.Attribute
	references         []*schema.Attribute

	// distances gives, by index, the weight that an element of each type adds around one of this type below it.
	distances func() []weight
}

// holding is a parent's or child's type, with the weight of the siblings that the child needs.
type holding struct {
	*elementType
	siblings weight
}

func (t *elementType) ownWeight() weight { return elementWeight + weight(min(len(t.Name), 12)) }

func (t *elementType) holdsText() bool { return t.Content == schema.Mixed || t.Content == schema.Any }

func (t *elementType) holds(child *elementType) bool { return t.model.allowed[child.index] }

func newGrammar(source *xmlparse.Type) *grammar {
	s := source.Schema
	g := &grammar{source: source, byName: map[string]*elementType{}, byLocal: map[string][]*elementType{}}
	roots := slices.Sorted(slices.Values(s.Roots))
	if len(roots) == 0 {
		roots = slices.Sorted(maps.Keys(s.ByName))
	}
	top := &schema.Automaton{States: []schema.State{{}, {Final: true}}}
	for _, name := range slices.Compact(roots) {
		top.States[0].Edges = append(top.States[0].Edges, schema.Edge{Name: name, To: 1})
	}
	all := make([]*elementType, 0, len(s.Elements)+1)
	for i, e := range append(slices.Clip(s.Elements), &schema.Element{Content: schema.Children, Automaton: top}) {
		t := newElementType(e, i)
		t.distances = sync.OnceValue(func() []weight { return distancesTo(t, len(all)) })
		all, g.byName[e.Name] = append(all, t), t
	}
	g.document = all[len(all)-1]
	delete(g.byName, "")

	shared := map[*schema.Automaton]*model{}
	var models []*model
	for _, t := range all {
		if shared[t.Automaton] == nil {
			shared[t.Automaton] = newModel(t.Automaton, g.byName)
			models = append(models, shared[t.Automaton])
		}
		t.model = shared[t.Automaton]
	}
	weigh(all, models)
	for _, m := range models {
		m.prune(len(all))
	}
	for _, t := range all {
		g.enter(t)
	}
	lighter := func(a, b *elementType) int { return cmp.Compare(a.least, b.least) }
	slices.SortStableFunc(g.carriers, lighter)
	slices.SortStableFunc(g.referrers, lighter)
	return g
}

func newElementType(e *schema.Element, index int) *elementType {
	t := &elementType{Element: e, index: index, least: impossible}
	for _, a := range e.Attributes {
		if a.Presence == schema.Required {
			t.required = append(t.required, a)
		} else if a.HasDefault() {
			t.defaults = append(t.defaults, a)
		}
		if a.Type == schema.ID {
			t.id = a
		} else if isReference(a) {
			t.references = append(t.references, a)
		}
	}
	return t
}

func isReference(a *schema.Attribute) bool { return a.Type == schema.IDREF || a.Type == schema.IDREFS }

func isEntity(a *schema.Attribute) bool { return a.Type == schema.ENTITY || a.Type == schema.ENTITIES }

func isDeclaration(name string) bool { return name == "xmlns" || strings.HasPrefix(name, "xmlns:") }

// weigh finds the least weights as a fixpoint.
func weigh(types []*elementType, models []*model) {
	for changed := true; changed; {
		changed = false
		for _, m := range models {
			changed = m.relax() || changed
		}
		for _, t := range types {
			w := t.ownWeight() + t.model.states[0].rest
			for _, a := range t.required {
				if w += attributeWeight + 1; isReference(a) || isEntity(a) {
					w += elementWeight // for what it must refer to
				}
			}
			if w < t.least {
				t.least, changed = w, true
			}
		}
	}
}

func (g *grammar) enter(t *elementType) {
	if t.least >= impossible {
		delete(g.byName, t.Name)
		return
	}
	for _, h := range t.model.children {
		h.parents = append(h.parents, holding{t, h.siblings})
	}
	if t == g.document {
		return
	}
	g.types = append(g.types, t)
	local := splitName(t.Name).Local
	g.byLocal[local] = append(g.byLocal[local], t)
	if t.id != nil {
		g.carriers = append(g.carriers, t)
	}
	if len(t.references) > 0 {
		g.referrers = append(g.referrers, t)
	}
}

func splitName(spelling string) xmltree.Name {
	if prefix, local, ok := strings.Cut(spelling, ":"); ok {
		return xmltree.Name{Prefix: prefix, Local: local}
	}
	return xmltree.Name{Local: spelling}
}

// distancesTo relaxes upward from the target. A type that cannot have it as a descendant is impossibly far.
func distancesTo(target *elementType, types int) []weight {
	distances := slices.Repeat([]weight{impossible}, types)
	queued := make([]bool, types)
	for queue := []*elementType{target}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		queued[t.index] = false
		for _, p := range t.parents {
			if d := wrapping(t, target, distances) + p.siblings; d < distances[p.index] {
				if distances[p.index] = d; !queued[p.index] {
					queue, queued[p.index] = append(queue, p.elementType), true
				}
			}
		}
	}
	return distances
}

// wrapping is the weight that a child of type t adds on the way down to the target.
func wrapping(t, target *elementType, distances []weight) weight {
	if t == target {
		return 0
	}
	return distances[t.index] + t.least - t.model.states[0].rest
}

// reaches reports whether an element of type t can have a descendant of the target type.
func (t *elementType) reaches(target *elementType) bool {
	return target.distances()[t.index] < impossible
}

// toward returns up to limit children of t that lead to the target, the nearest first.
func (t *elementType) toward(target *elementType, limit int) []holding {
	distances := target.distances()
	var best []holding
	for _, h := range t.model.children {
		h.siblings += wrapping(h.elementType, target, distances)
		at := len(best)
		for at > 0 && best[at-1].siblings > h.siblings {
			at--
		}
		if h.siblings < impossible && at < limit {
			best = slices.Insert(best, at, h)
			best = best[:min(limit, len(best))]
		}
	}
	return best
}
