package infer

import "slices"

// product is the pairs of a state of left with a state of right.
type product struct{ left, right set }

type factoring struct {
	op                  Op
	left, right, states set
}

// factor is Cartesian factorization (section 4.1.1): it covers the pairs of operand states that a
// constructor takes into the given states with a few products. They may overlap, since a side that
// holds every possible state costs nothing.
func (e *Engine) factor(s shape, states set) []product {
	key := factoring{Op(s.operand), e.possible(s.left), e.possible(s.right), states}
	products, ok := e.factored[key]
	if ok {
		return products
	}
	t := &e.sets
	lefts := t.List(key.left)
	e.budget.Spend(len(lefts) * len(t.List(key.right)) / 8)
	rows := make([]set, len(lefts))
	for i, a := range lefts {
		rows[i] = t.filter(key.right, func(b Value) bool { return t.has(states, e.transducer.Apply(key.op, a, b)) })
	}
	for i, row := range rows {
		switch {
		case e.options.NoCartesian:
			for _, b := range t.List(row) {
				products = append(products, product{t.single(lefts[i]), t.single(b)})
			}
		case row != 0 && slices.Index(rows, row) == i:
			var covering []Value
			for j, other := range rows {
				if t.intersection(row, other) == row {
					covering = append(covering, lefts[j])
				}
			}
			products = append(products, product{t.Set(covering), row})
		}
	}
	e.factored[key] = products
	return products
}
