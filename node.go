package xsltc

import (
	"bytes"
	"context"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xsltc/xsltc/internal/bridge"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// RunNode transforms a document, or an element as a document of its own with the namespaces that are
// in scope at it. It leaves node as it is, and returns a new document node that holds the result tree.
func (s *Stylesheet) RunNode(ctx context.Context, node *xmlquery.Node, options ...Option) (*xmlquery.Node, error) {
	text, err := bridge.Text(node)
	if err != nil {
		return nil, typed(failure.Mark(failure.UnreadableInput, err))
	}
	var result *xmlquery.Node
	keep := func(s *settings.Settings) { s.Result = func(doc *xmltree.Document) { result = bridge.Node(doc) } }
	err = s.program.Run(ctx, bytes.NewReader(text), nil, append(s.with(options), keep)...)
	return result, typed(err)
}

// RunSelected is [Stylesheet.RunNode] on each node that expr selects from node, in the order in
// which expr gives them. Calls of it may share expr, which is otherwise not safe for concurrent use.
func (s *Stylesheet) RunSelected(ctx context.Context, node *xmlquery.Node, expr *xpath.Expr, options ...Option) ([]*xmlquery.Node, error) {
	selected, err := bridge.Select(node, expr)
	if err != nil {
		return nil, typed(err)
	}
	results := make([]*xmlquery.Node, len(selected))
	for i, n := range selected {
		if results[i], err = s.RunNode(ctx, n, options...); err != nil {
			return nil, err
		}
	}
	return results, nil
}
