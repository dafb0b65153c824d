package machine

import (
	"fmt"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// compiler turns the instructions of one procedure or global into actions.
type compiler struct {
	machine          *Machine
	proc             mtt.ProcID
	nesting, deepest int
}

func (k *compiler) at(pos diag.Pos) eval.Compiler {
	return eval.Compiler{Declarations: k.machine.declarations, Pos: pos}
}

// body compiles a sequence. If tail is set, nothing of the rule follows it.
func (k *compiler) body(body mtt.Body, tail bool) action {
	k.nesting++
	k.deepest = max(k.deepest, k.nesting)
	actions := make([]action, len(body))
	for i, instruction := range body {
		actions[i] = k.instruction(instruction, tail && i == len(body)-1)
	}
	k.nesting--
	if len(actions) == 1 {
		return actions[0]
	}
	return func(r *run) {
		for _, act := range actions {
			act(r)
		}
	}
}

func (k *compiler) instruction(instruction mtt.Instruction, tail bool) action {
	switch i := instruction.(type) {
	case *mtt.Call:
		return k.call(i, tail)
	case *mtt.Each:
		return k.each(i, tail)
	case *mtt.Choose:
		return k.choose(i, tail)
	case *mtt.Let:
		if i.Name.Expanded() == mtt.FunctionResult().Expanded() {
			return k.functionResult(i)
		}
		value := k.value(i.Value, i.Pos)
		return func(r *run) { r.Locals[i.Slot] = value(&r.Context) }
	case *mtt.Message:
		return k.message(i)
	case *mtt.Fail:
		return func(r *run) { r.Fail(i.Pos, "%s", i.Reason) }
	case *mtt.Element:
		return k.element(i)
	case *mtt.Attribute:
		return k.attribute(i)
	case *mtt.Text:
		return constantText(i)
	case *mtt.ValueOf:
		return computedText(i, k.at(i.Pos).String(i.Select), i.Raw)
	case *mtt.Number:
		return computedText(i, k.number(i), false)
	case *mtt.Comment:
		return k.comment(i)
	case *mtt.ProcessingInstruction:
		return k.processingInstruction(i)
	case *mtt.Copy:
		return k.copy(i)
	case *mtt.CopyOf:
		return k.copyOf(i)
	case *mtt.Document:
		return k.document(i)
	}
	panic(fmt.Sprintf("machine: unknown instruction %T", instruction))
}

func (k *compiler) value(v mtt.Value, pos diag.Pos) eval.ValueFunc {
	if v.Select != nil {
		return k.at(pos).Value(v.Select)
	}
	body := k.body(v.Body, false)
	return func(c *eval.Context) eval.Value { return runOf(c).fragment(body) }
}

// stringValue compiles the string value of what a body builds.
func (k *compiler) stringValue(body mtt.Body) eval.StringFunc {
	if len(body) == 1 {
		switch i := body[0].(type) {
		case *mtt.Text:
			return func(*eval.Context) string { return i.Value }
		case *mtt.ValueOf:
			return k.at(i.Pos).String(i.Select)
		}
	}
	act := k.body(body, false)
	return func(c *eval.Context) string {
		v := runOf(c).fragment(act)
		return v.String()
	}
}

// arguments compiles to a function that pushes the arguments on run.pending, and returns them.
func (k *compiler) arguments(list []mtt.Arg) func(*run) []argument {
	names, values := make([]eval.Symbol, len(list)), make([]eval.ValueFunc, len(list))
	for i, arg := range list {
		names[i], values[i] = eval.SymbolOf(arg.Name), k.value(arg.Value, arg.Pos)
	}
	return func(r *run) []argument {
		base := len(r.pending)
		for i, value := range values {
			v := value(&r.Context)
			r.pending = append(r.pending, argument{names[i], v})
		}
		return r.pending[base:]
	}
}

func (k *compiler) call(i *mtt.Call, tail bool) action {
	arguments := func(r *run) []argument { return r.args }
	if !i.Forward {
		arguments = k.arguments(i.Args)
	}
	switch {
	case i.On == mtt.Attributes:
		return func(r *run) {
			base := len(r.pending)
			args := arguments(r)
			if n := r.Node; n.Kind() == xmltree.Element {
				for a := n.Tree.Doc.FirstAttribute(n.ID); a != xmltree.None; a = n.Tree.Doc.NextAttribute(a) {
					r.call(i.Proc, eval.Focus{Node: n.At(a), Position: 1, Size: 1}, args)
				}
			}
			r.pending = r.pending[:base]
		}
	case tail:
		return func(r *run) {
			args := arguments(r)
			if focus := moved(r.Focus, i.On); focus.Node.Exists() {
				r.tail = tailCall{wanted: true, fresh: !i.Forward, proc: i.Proc, focus: focus, args: args}
			}
		}
	}
	return func(r *run) {
		base := len(r.pending)
		args := arguments(r)
		if focus := moved(r.Focus, i.On); focus.Node.Exists() {
			r.call(i.Proc, focus, args)
		}
		r.pending = r.pending[:base]
	}
}

func (k *compiler) each(i *mtt.Each, tail bool) action {
	selection, arguments, keys := k.at(i.Pos).Nodes(i.Select), k.arguments(i.Args), k.sortKeys(i)
	return func(r *run) {
		mark, base := r.Mark(), len(r.pending)
		nodes, args := selection(&r.Context, eval.All), arguments(r)
		if keys != nil && len(nodes) > 1 {
			nodes = r.sorted(nodes, keys)
		}
		for j, n := range nodes {
			focus := eval.Focus{Node: n, Position: j + 1, Size: len(nodes)}
			if tail && j == len(nodes)-1 {
				r.tail = tailCall{wanted: true, fresh: true, proc: i.Proc, focus: focus, args: args}
			} else {
				r.call(i.Proc, focus, args)
			}
		}
		r.Release(mark)
		r.pending = r.pending[:base]
	}
}

func (k *compiler) choose(i *mtt.Choose, tail bool) action {
	type branch struct {
		test eval.BooleanFunc
		body action
	}
	branches, proc := make([]branch, len(i.Branches)), k.proc
	for j, b := range i.Branches {
		if branches[j].body = k.body(b.Body, tail); b.Test != nil {
			branches[j].test = k.at(b.Pos).Boolean(b.Test)
		}
	}
	return func(r *run) {
		taken := -1
		for j := range branches {
			if test := branches[j].test; test == nil || test(&r.Context) {
				taken = j
				break
			}
		}
		if r.options.Trace != nil {
			r.options.Trace(Event{Proc: proc, Rule: -1, Choose: i, Branch: taken, Node: placeOf(r.Node)})
		}
		if taken >= 0 {
			branches[taken].body(r)
		}
	}
}

func (k *compiler) message(i *mtt.Message) action {
	text := k.stringValue(i.Body)
	return func(r *run) {
		message := text(&r.Context)
		if r.options.Message != nil {
			r.options.Message(i.Pos, message)
		}
		if i.Terminate {
			if r.options.Message != nil || message == "" {
				r.stop(Terminated, diag.Errorf(i.Pos, "xsl:message stopped the run"))
			}
			r.stop(Terminated, diag.Errorf(i.Pos, "xsl:message stopped the run: %s", message))
		}
	}
}
