package listing

import (
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// verifier holds the invariants that span lines: every reference has its one declaration, and
// every slot has one binding, which is in scope wherever the slot is read.
type verifier struct {
	procs   map[string]mtt.ProcID
	globals map[xmltree.Name]xpath.Slot
	pending []func() // the references that wait for the last declaration

	// Of the procedure or global that is being read.
	locals  bindings
	claimed map[xpath.Slot]diag.Pos
	slots   *int
}

func newVerifier() verifier {
	return verifier{procs: map[string]mtt.ProcID{}, globals: map[xmltree.Name]xpath.Slot{}, claimed: map[xpath.Slot]diag.Pos{}}
}

// openFrame ends the current frame, and starts one whose size will be kept in slots.
func (p *parser) openFrame(slots *int) {
	if len(p.claimed) > 0 {
		last := xpath.Slot(0)
		for slot := range p.claimed {
			last = max(last, slot)
		}
		if int(last) >= *p.slots {
			failAt(p.claimed[last], "slot %d is not among the %d slots", last, *p.slots)
		}
		clear(p.claimed)
	}
	p.locals, p.slots = bindings{}, slots
}

func (p *parser) claim(slot xpath.Slot) {
	if _, twice := p.claimed[slot]; twice {
		p.fail("slot %d is bound twice", slot)
	}
	p.claimed[slot] = p.here()
	p.locals.count++
}

func (p *parser) declareProc(name string) {
	if _, twice := p.procs[name]; twice {
		p.fail("there are two procedures %s", name)
	}
	p.procs[name] = mtt.ProcID(len(p.procs))
}

func (p *parser) declareGlobal(name xmltree.Name) {
	if _, twice := p.globals[name.Expanded()]; twice {
		p.fail("there are two globals $%s", name)
	}
	p.globals[name.Expanded()] = xpath.Slot(len(p.globals))
}

func (p *parser) procReference(id *mtt.ProcID) {
	p.rest()
	here, name := p.here(), p.procName()
	p.pending = append(p.pending, func() {
		var ok bool
		if *id, ok = p.procs[name]; !ok {
			failAt(here, "there is no procedure %s", name)
		}
	})
}

// byName is the slot of a global that a listing gives by its name alone, until link finds it.
const byName xpath.Slot = -1

func (p *parser) bindByName(v *xpath.Variable) error {
	var local bool
	if v.Slot, local = p.locals.find(v.Name); !local {
		v.Global, v.Slot = true, byName
	}
	return nil
}

// expr reads an expression, and checks what the parser of XPath leaves open in a listing.
func (p *parser) expr() xpath.Expr {
	e := embedded(&p.scanner, &p.scope, xpath.ParseListing)
	xpath.Inspect(e, func(part xpath.Expr) bool {
		switch part := part.(type) {
		case *xpath.Literal:
			p.requireChars(part.Value)
		case *xpath.Variable:
			p.verifyVariable(part)
		case *xpath.Call:
			if f, _ := xpath.Signature(part); f.ReadsStatic && part.Static == nil {
				p.fail("%s() needs a context", part.Name)
			}
			if part.Is(xpath.Fail) {
				if _, ok := part.Args[0].(*xpath.Literal); !ok {
					p.fail("%s() takes a literal", part.Name)
				}
			}
		}
		return true
	})
	return e
}

func (p *parser) verifyVariable(v *xpath.Variable) {
	if !v.Global {
		if !slices.ContainsFunc(p.locals.visible, func(b binding) bool { return b.slot == v.Slot }) {
			p.fail("$%s is not in scope", v.Name)
		}
		return
	}
	here := p.here()
	p.pending = append(p.pending, func() {
		slot, ok := p.globals[v.Name.Expanded()]
		if !ok || v.Slot != byName && v.Slot != slot {
			failAt(here, "$%s is not declared", v.Name)
		}
		v.Slot = slot
	})
}

// link resolves the references, once every declaration is read.
func (p *parser) link() {
	p.openFrame(nil)
	for _, resolve := range p.pending {
		resolve()
	}
}
