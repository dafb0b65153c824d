package obligation

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/skeleton"
)

// maxExplored bounds the search for an explanation.
const maxExplored = 3000

// Obstacle returns the nearest approximation that matters to what a target holds, or else one on the
// way to the target. It returns the zero Source if there is none.
func (p *Prover) Obstacle(target skeleton.Node) skeleton.Source {
	type seenAs struct {
		term skeleton.Node
		view *view
	}
	seen, pending := map[seenAs]bool{}, []seenAs(nil)
	if p.rule != nil {
		pending = append(pending, seenAs{p.Terms[target].Left, p.judged})
	}
	for i := 0; i < min(len(pending), maxExplored); i++ {
		n, v := pending[i].term, pending[i].view
		t, states := p.Terms[n], p.engine.Possible(v.of(n))
		if len(states) < 2 && (len(states) == 0 || states[0] != stuck.value()) || t.Form == skeleton.Element && v == p.content && !p.Elements[t.Ref].Name.Unknown {
			continue
		}
		matters := t.Form != skeleton.If || !slices.Equal(p.engine.Possible(v.of(t.Left)), p.engine.Possible(v.of(t.Right)))
		if source, ok := p.approximation(n); ok && matters && (source.Why != skeleton.AnyNodes || v != p.text) {
			return source
		}
		if t.Form == skeleton.Attribute || t.Form == skeleton.StringOf {
			v = p.text
		}
		p.Parts(n, func(part skeleton.Node) {
			if !p.IsUsed(part, n) {
				return
			}
			parts := []skeleton.Node{part}
			if p.Terms[part].Form == skeleton.Body {
				parts = p.Instances[p.Terms[part].Ref].Rules
			}
			for _, part := range parts {
				if next := (seenAs{part, v}); !seen[next] {
					seen[next], pending = true, append(pending, next)
				}
			}
		})
	}
	for n := p.Above(target); p.Depth[n] > 1; n = p.Above(n) {
		if source, ok := p.approximation(n); ok {
			return source
		}
	}
	return skeleton.Source{}
}

func (p *Prover) approximation(n skeleton.Node) (skeleton.Source, bool) {
	source, ok := p.Sources[n]
	switch t := p.Terms[n]; {
	case t.Form == skeleton.Text && p.Texts[t.Ref].Source != nil:
		return *p.Texts[t.Ref].Source, true
	case t.Form == skeleton.Raw && t.Right == skeleton.Nothing:
		return skeleton.Source{Pos: p.Positions[t.Ref], Why: skeleton.RawMarkup}, true
	case t.Form == skeleton.If && source.Why == skeleton.DataTest && ok:
		p.Analyzer.Lock()
		defer p.Analyzer.Unlock()
		return source, p.Analyzer.IsApproximate(t.Test())
	}
	return source, ok
}
