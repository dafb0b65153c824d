package eval

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Host is the run that expressions are evaluated for. It ends the run by a panic of its own, which
// passes through the evaluator.
type Host interface {
	// Global returns the value of a top-level variable.
	Global(slot xpath.Slot) *Value
	// Document returns the tree that a reference names, or nil if it cannot be read.
	Document(at diag.Pos, base, reference string) *Tree
	// Call calls a function that the stylesheet defines.
	Call(at diag.Pos, function mtt.ProcID, args []Value) Value
	// Poll is told of the steps taken since the last poll, and of the bytes about to be allocated.
	// It returns how many steps may pass before the next.
	Poll(steps, bytes int) int
	// Fail ends the run with an error.
	Fail(at diag.Pos, format string, args ...any)
}

// Focus is the context node, position and size.
type Focus struct {
	Node           Node
	Position, Size int
}

// Context is the state of evaluation in one run.
type Context struct {
	Focus
	Current Node
	Locals  []Value
	Host    Host
	Input   *Tree
	Now     time.Time // the present time, or zero if the run may not know it

	// scratch is a stack of the node-sets in use. When it grows, slices of the old array stay good.
	scratch       []Node
	fuel, granted int
	trees, ids    int
	joined        []byte // see Join
	ascii         string // see isASCII
	random        *rand.Rand

	// ReadItself says that document() was asked for a node's own document.
	ReadItself bool
}

// NewTree enters a document into the run. Its nodes come after those of all earlier trees.
func (c *Context) NewTree(doc *xmltree.Document) *Tree {
	c.trees++
	t := &Tree{Doc: doc, serial: c.trees}
	t.root[0].Tree = t
	return t
}

// Mark returns the height of the stack of node-sets, for Release.
func (c *Context) Mark() int { return len(c.scratch) }

// Release ends the life of the node-sets that were computed since Mark.
func (c *Context) Release(mark int) { c.scratch = c.scratch[:mark] }

func (c *Context) push(n Node) { c.scratch = append(c.scratch, n) }

// settle moves a node-set down to mark, and releases everything above it.
func (c *Context) settle(mark int, nodes []Node) []Node {
	c.scratch = append(c.scratch[:mark], nodes...)
	return c.scratch[mark:]
}

// isTransient reports whether a node-set that is not empty lies on the stack. No other ever changes.
func (c *Context) isTransient(nodes []Node) bool {
	last := func(s []Node) *Node { return &s[:cap(s)][cap(s)-1] }
	return cap(c.scratch) > 0 && last(nodes) == last(c.scratch)
}

// keep copies a node-set off the stack.
func (c *Context) keep(nodes []Node) []Node {
	if len(nodes) == 0 {
		return nil
	}
	const nodeBytes = 16
	c.Charge(len(nodes) * nodeBytes)
	return slices.Clone(nodes)
}

// BytesPerStep is how much allocation counts as one step.
const BytesPerStep = 64

// Step counts one unit of work.
func (c *Context) Step() {
	if c.fuel--; c.fuel < 0 {
		c.poll(0)
	}
}

// Charge counts an allocation, before it is made.
func (c *Context) Charge(bytes int) {
	if c.fuel -= bytes/BytesPerStep + 1; c.fuel < 0 {
		c.poll(bytes)
	}
}

func (c *Context) poll(bytes int) {
	steps := c.Unpolled()
	c.granted = c.fuel
	c.granted = c.Host.Poll(steps, bytes)
	c.fuel = c.granted
}

// Unpolled returns the steps that the Host has not yet been told of.
func (c *Context) Unpolled() int { return c.granted - c.fuel }

// Frame is what a procedure call changes of a Context.
type Frame struct {
	focus   Focus
	current Node
	locals  []Value
}

// Save returns the frame, for Restore.
func (c *Context) Save() Frame { return Frame{c.Focus, c.Current, c.Locals} }

// Restore returns to a saved frame.
func (c *Context) Restore(f Frame) { c.Focus, c.Current, c.Locals = f.focus, f.current, f.locals }

// Visit makes n both the context node and the current node.
func (c *Context) Visit(n Node, position, size int) {
	c.Focus, c.Current = Focus{n, position, size}, n
}

// UsedChance reports whether math:random() has been called, after which a run that repeats a state
// need not repeat what followed.
func (c *Context) UsedChance() bool { return c.random != nil }
