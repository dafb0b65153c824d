package infer

import "slices"

// This file is state partitioning (section 4.1.2): two states of a parameter are merged unless the
// procedure can tell them apart on its way to the wanted output states.

// goal is a procedure with the output states that are asked of it.
type goal struct {
	proc   Proc
	states set
}

// partition holds the classes of each parameter that the procedure looks at.
type partition struct {
	goal
	classes map[int][]set
	users   []*partition // those that were computed from this one
	queued  bool
}

// classes returns the classes of one parameter, and whether the procedure looks at it at all.
// Any member of a class can stand for it.
func (e *Engine) classes(g goal, index int, args []Expr) (classes []set, observed bool) {
	if e.options.NoPartitioning {
		var singles []set
		for _, v := range e.Possible(args[index]) {
			singles = append(singles, e.sets.single(v))
		}
		return singles, true
	}
	if e.partitions[g] == nil {
		e.solvePartitions(g)
	}
	return e.classesIn(e.partitions[g], index, args[index]), e.partitions[g].classes[index] != nil
}

func (e *Engine) classesIn(p *partition, index int, arg Expr) []set {
	if classes := p.classes[index]; classes != nil {
		return classes
	}
	return []set{e.possible(arg)}
}

// partitioning iterates x ⊔ f(x) from the coarsest partitions, on the goals that the first one needs.
type partitioning struct {
	*Engine
	open  map[goal]*partition
	queue []*partition
	seen  map[question]bool
}

func (e *Engine) solvePartitions(first goal) {
	s := partitioning{Engine: e, open: map[goal]*partition{}}
	s.need(first)
	for len(s.queue) > 0 {
		p := s.queue[len(s.queue)-1]
		s.queue, p.queued = s.queue[:len(s.queue)-1], false
		s.seen = map[question]bool{}
		for _, rule := range e.rulesOf(p.proc) {
			s.observe(p, rule, p.states)
		}
	}
	for g, p := range s.open {
		p.users = nil
		e.partitions[g] = p
	}
}

func (s *partitioning) need(g goal) *partition {
	if p := s.partitions[g]; p != nil {
		return p
	}
	if s.open[g] == nil {
		s.open[g] = &partition{goal: g, classes: map[int][]set{}}
		s.enqueue(s.open[g])
	}
	return s.open[g]
}

func (s *partitioning) enqueue(p *partition) {
	if !p.queued {
		p.queued = true
		s.queue = append(s.queue, p)
	}
}

// observe follows infer through x, and splits the classes of p by each question that reaches a parameter.
func (s *partitioning) observe(p *partition, x Expr, states set) {
	n := s.exprs[x]
	if !n.hasParameter {
		return
	}
	states, known := s.restrict(x, states)
	if rest, ok := s.complement(x, states); ok {
		states = rest
	}
	key := question{expr: x, states: states}
	if known.IsConst() || s.seen[key] {
		return
	}
	s.seen[key] = true
	s.budget.Spend(1)
	if members := s.sets.List(states); s.options.NoStateSets && len(members) > 1 {
		for _, v := range members {
			s.observe(p, x, s.sets.single(v))
		}
		return
	}
	switch n.form {
	case parameter:
		s.split(p, int(n.left), s.possible(x), states)
	case construct:
		for _, product := range s.factor(n.shape, states) {
			s.observe(p, n.left, product.left)
			s.observe(p, n.right, product.right)
		}
	case repeat: // inference approximates here, so any difference may matter
		for _, v := range s.Possible(n.left) {
			s.observe(p, n.left, s.sets.single(v))
		}
	case call:
		s.observeCall(p, n.shape, states)
	default:
		s.observe(p, n.left, states)
		s.observe(p, n.right, states)
	}
}

func (s *partitioning) observeCall(p *partition, call shape, states set) {
	if call.move == Recur {
		return
	}
	callee := s.need(goal{Proc(call.operand), states})
	if s.open[callee.goal] != nil && !slices.Contains(callee.users, p) {
		callee.users = append(callee.users, p)
	}
	for index, arg := range s.lists.List(call.left) {
		for _, class := range s.classesIn(callee, index, arg) {
			s.observe(p, arg, class)
		}
	}
}

func (s *partitioning) split(p *partition, index int, possible, by set) {
	if p.classes[index] == nil {
		p.classes[index] = []set{possible}
	}
	old := p.classes[index]
	var finer []set
	for _, class := range old {
		for _, part := range [...]set{s.sets.intersection(class, by), s.sets.difference(class, by)} {
			if part != 0 {
				finer = append(finer, part)
			}
		}
	}
	if len(finer) > len(old) {
		p.classes[index] = finer
		for _, user := range p.users {
			s.enqueue(user)
		}
	}
}
