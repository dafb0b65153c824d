package machine

import (
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Result is what Build gives.
type Result struct {
	Tree
	Input     *xmltree.Document // as the program saw it, with white space stripped
	Documents []*Secondary      // in the order in which they were finished
	Steps     int64             // the work done
	// ReadItself says that document() was asked for a node's own document, which other processors
	// look for on disk.
	ReadItself bool
}

// Tree is a result tree. Its namespace declarations are those that serialising it writes.
type Tree struct {
	Doc     *xmltree.Document
	Origins []Origin // by NodeID; that of the root is empty
	Raw     bool     // some of its text has output escaping disabled
	Output  mtt.Output
}

// Secondary is the result of one exsl:document.
type Secondary struct {
	Tree
	Instruction *mtt.Document
	Href        string
}

// Origin is the instruction that constructed a node, and the node that was current then. A copy of a
// fragment keeps the origins of its nodes. Text that was joined from parts has the origin of the first
// that is not all white space, or else of the first.
type Origin struct {
	Instruction mtt.Instruction
	Current     Place
}

// originLog keeps one origin for each node that its writer has made, in document order.
type originLog struct {
	current Origin
	origins []Origin
	raw     bool

	inText, blank bool // the last node is text, and so far only white space
}

func (l *originLog) add() {
	if l.origins == nil {
		l.origins = make([]Origin, 1, 8)
	}
	l.origins, l.inText = append(l.origins, l.current), false
}

// replace changes the origin of the nth node from the end.
func (l *originLog) replace(n int) { l.origins[len(l.origins)-n] = l.current }

func (l *originLog) addText(text string, escaping serialize.Escaping) {
	l.raw = l.raw || escaping == serialize.Raw
	if !l.inText {
		l.add()
		l.inText, l.blank = true, true
	}
	if l.blank && !xmltree.IsSpace(text) {
		l.replace(1)
		l.blank = false
	}
}

// writerFor returns the writer, ready for the nodes that an instruction constructs.
func (r *run) writerFor(i mtt.Instruction) *writer {
	if log := r.out.log; log != nil {
		log.current = Origin{i, placeOf(r.Node)}
	}
	return r.out
}

func (r *run) build(output mtt.Output, body action) Tree {
	recorder, log := serialize.NewRecorder(), &originLog{origins: make([]Origin, 1, 16)}
	r.into(&writer{handler: recorder, log: log}, body)
	return Tree{Doc: recorder.Builder.Finish(), Origins: log.origins, Raw: log.raw, Output: output}
}
