package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file reads off the program how finely each procedure is worth specialising.

// surveyContexts finds what each procedure asks of its position and its parent, itself or through
// the procedures that share them.
func (b *builder) surveyContexts() {
	callers := b.program.SameNodeCallers()
	var spread func(id mtt.ProcID, limit forward.Place, looksUp bool)
	spread = func(id mtt.ProcID, limit forward.Place, looksUp bool) {
		p := b.all[id]
		if limit, looksUp = limit.Max(p.limit), looksUp || p.looksUp; limit != p.limit || looksUp != p.looksUp {
			p.limit, p.looksUp = limit, looksUp
			for _, caller := range callers[id] {
				spread(caller, limit, looksUp)
			}
		}
	}
	for id, proc := range b.program.Procs {
		exprs := proc.Expressions()
		limit := abstract.PositionLimit(exprs)
		proc.Inspect(func(in mtt.Instruction) {
			_, isDocument := in.(*mtt.Document)
			b.writesDocuments = b.writesDocuments || isDocument
			if bindsPosition(in) && !b.IsLarge {
				limit = limit.Max(forward.Place{Before: 2, After: 1})
			}
		})
		for _, rule := range proc.Rules {
			exprs = append(exprs, rule.Guard)
		}
		spread(mtt.ProcID(id), limit, slices.ContainsFunc(exprs, mentionsParent))
	}
	for _, g := range b.program.Globals {
		mtt.Inspect(g.Value.Body, func(in mtt.Instruction) {
			_, isDocument := in.(*mtt.Document)
			b.writesDocuments = b.writesDocuments || isDocument
		})
	}
}

// bindsPosition reports whether an instruction puts the position in a variable, to be tested later.
func bindsPosition(in mtt.Instruction) bool {
	switch in.(type) {
	case *mtt.Let, *mtt.Call:
		return slices.ContainsFunc(mtt.Expressions(in), func(e xpath.Expr) bool { return xpath.ReadsOf(e)&(xpath.ReadsPosition|xpath.ReadsSize) != 0 })
	}
	return false
}

func mentionsParent(e xpath.Expr) bool {
	return xpath.Contains(e, func(part xpath.Expr) bool {
		path, ok := part.(*xpath.Path)
		return ok && !path.Absolute && len(path.Steps) > 0 && path.Steps[0].Axis == xpath.Parent
	})
}

func (b *builder) surveyParameters() {
	passedAs := map[xmltree.Name][]xmltree.Name{} // the parameters that are passed on under each name
	var read []xmltree.Name
	for _, proc := range b.program.Procs {
		if len(proc.Params) == 0 {
			continue
		}
		parameter := func(e xpath.Expr) (xmltree.Name, bool) {
			if v, ok := e.(*xpath.Variable); ok && !v.Global && int(v.Slot) < len(proc.Params) {
				return proc.Params[v.Slot].Name.Expanded(), true
			}
			return xmltree.Name{}, false
		}
		copied := map[xpath.Expr]bool{}
		proc.Inspect(func(in mtt.Instruction) {
			var args []mtt.Arg
			switch in := in.(type) {
			case *mtt.CopyOf:
				copied[in.Select] = true
			case *mtt.Call:
				args = in.Args
			case *mtt.Each:
				args = in.Args
			}
			for _, arg := range args {
				if name, ok := parameter(arg.Value.Select); ok {
					copied[arg.Value.Select] = true
					passedAs[arg.Name.Expanded()] = append(passedAs[arg.Name.Expanded()], name)
				}
			}
		})
		for _, e := range proc.Expressions() {
			xpath.Inspect(e, func(part xpath.Expr) bool {
				if name, ok := parameter(part); ok && !copied[part] {
					read = append(read, name)
				}
				return true
			})
		}
	}
	for i := 0; i < len(read); i++ {
		if !b.readAsText[read[i]] {
			b.readAsText[read[i]] = true
			read = append(read, passedAs[read[i]]...)
		}
	}
}

// eachForwarded visits p and the procedures that it forwards its arguments to, as long as visit returns true.
func (b *builder) eachForwarded(p *procedure, visit func(*procedure) bool) {
	seen, pending := map[*procedure]bool{p: true}, []*procedure{p}
	for len(pending) > 0 {
		p, pending = pending[0], pending[1:]
		if !visit(p) {
			continue
		}
		p.Inspect(func(in mtt.Instruction) {
			if call, ok := in.(*mtt.Call); ok && call.Forward && !seen[b.all[call.Proc]] {
				seen[b.all[call.Proc]] = true
				pending = append(pending, b.all[call.Proc])
			}
		})
	}
}

func (b *builder) takes(p *procedure, name xmltree.Name) bool {
	if p.visitor != nil {
		return b.takes(p.visitor, name)
	}
	if p.takes == nil {
		p.takes = map[xmltree.Name]bool{}
		b.eachForwarded(p, func(reached *procedure) bool {
			for _, param := range reached.Params {
				p.takes[param.Name.Expanded()] = true
			}
			return true
		})
	}
	return p.takes[name]
}

// goalOf returns the labels at which a walk does more than move on, or 0 if that is not known.
func (b *builder) goalOf(p *procedure) source.Set {
	if p.goalKnown || p.Origin != mtt.Walk {
		return p.goal
	}
	p.goalKnown = true
	var tests []xpath.NodeTest
	b.eachForwarded(p, func(walk *procedure) bool {
		if walk.Origin != mtt.Walk {
			return false
		}
		for _, rule := range walk.Rules {
			mtt.Inspect(rule.Body, func(in mtt.Instruction) {
				call, isCall := in.(*mtt.Call)
				_, isChoose := in.(*mtt.Choose)
				movesOn := isCall && call.Forward && b.all[call.Proc].Origin == mtt.Walk && (call.On == mtt.FirstChild || call.On == mtt.NextSibling)
				if !isChoose && !movesOn {
					tests = append(tests, rule.Test)
				}
			})
		}
		return true
	})
	p.goal = b.labelsPassing(tests)
	return p.goal
}

// labelsPassing returns the labels of the input that may pass any of the tests. The root is always
// among them, so that the set is not 0.
func (b *builder) labelsPassing(tests []xpath.NodeTest) source.Set {
	set := b.Input.SetOf(b.Input.Root)
	all := b.Input.Along(set, xpath.Descendant)
	for _, test := range tests {
		set = b.Input.Union(set, b.Analyzer.Passing(all, test))
	}
	return set
}

func (b *builder) rulesAt(p *procedure, l *source.Label) []int {
	rules, ok := p.candidates[l.ID]
	if !ok {
		for i := range p.Rules {
			if abstract.MayPass(l, p.Rules[i].Test) {
				if rules = append(rules, i); p.Rules[i].Guard == nil && l.HasName() {
					break
				}
			}
		}
		if p.candidates == nil {
			p.candidates = map[ata.Label][]int{}
		}
		p.candidates[l.ID] = rules
	}
	return rules
}

// maxCounted bounds how far the position in a selection is followed: each step copies the walk.
const maxCounted = 24

// limitFor returns how far to count a selection of the given labels for the sake of p.
func (b *builder) limitFor(p *procedure, labels source.Set) forward.Place {
	limit := p.limit
	if p.Origin == mtt.Mode && limit != (forward.Place{}) {
		limit = forward.Place{}
		for _, l := range b.Input.Members(labels) {
			for _, i := range b.rulesAt(p, b.Input.Label(l)) {
				for _, in := range p.Rules[i].Body {
					if call, ok := in.(*mtt.Call); ok {
						limit = limit.Max(b.all[call.Proc].limit)
					}
				}
			}
		}
	}
	most := maxCounted
	if b.IsLarge {
		most = 1
	}
	return forward.Place{Before: min(limit.Before, most), After: min(limit.After, most)}
}
