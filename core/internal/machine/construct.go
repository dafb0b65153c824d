package machine

import (
	"strings"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// This file compiles the instructions of XSLT 1.0 section 7, which construct nodes.

func (k *compiler) element(i *mtt.Element) action {
	name, body := k.name(i.Name, i.Pos, xmltree.Element), k.body(i.Body, false)
	return func(r *run) {
		n := name(r)
		r.writerFor(i).start(n, i.Namespaces)
		body(r)
		r.out.end()
	}
}

func (k *compiler) attribute(i *mtt.Attribute) action {
	name, value := k.name(i.Name, i.Pos, xmltree.Attribute), k.stringValue(i.Body)
	return func(r *run) {
		n, text := name(r), value(&r.Context)
		r.Charge(len(text))
		if !r.writerFor(i).attribute(n, text) {
			r.stopLate(i, "the attribute "+n.String())
		}
	}
}

func (r *run) stopLate(i mtt.Instruction, what string) {
	d := diag.Errorf(i.Position(), "%s is added to <%s> after a child", what, r.out.innermost().name)
	d.Help = "write the attributes of an element before its content"
	r.stop(LateAttribute, d)
}

func constantText(i *mtt.Text) action {
	escaping := serialize.Escaped
	if i.Raw {
		escaping = serialize.Raw
	} else if !strings.ContainsAny(i.Value, "<>&\r") {
		escaping = serialize.Unchanged
	}
	return func(r *run) {
		r.Charge(len(i.Value))
		r.writerFor(i).Text(i.Value, escaping)
	}
}

func computedText(i mtt.Instruction, text eval.StringFunc, raw bool) action {
	escaping := serialize.Escaped
	if raw {
		escaping = serialize.Raw
	}
	return func(r *run) {
		s := text(&r.Context)
		r.Charge(len(s))
		r.writerFor(i).Text(s, escaping)
	}
}

// comment recovers from "--" and a final "-" with spaces, as section 7.4 says.
func (k *compiler) comment(i *mtt.Comment) action {
	value := k.stringValue(i.Body)
	return func(r *run) {
		text := value(&r.Context)
		for strings.Contains(text, "--") {
			text = strings.ReplaceAll(text, "--", "- -")
		}
		if strings.HasSuffix(text, "-") {
			text += " "
		}
		r.writerFor(i).Comment(text)
	}
}

func (k *compiler) processingInstruction(i *mtt.ProcessingInstruction) action {
	name, value := k.at(i.Pos).String(i.Target), k.stringValue(i.Body)
	return func(r *run) {
		target := name(&r.Context)
		if !xmltree.IsNCName(target) || strings.EqualFold(target, "xml") {
			r.Fail(i.Pos, "%q cannot be the target of a processing instruction", target)
		}
		data := strings.ReplaceAll(value(&r.Context), "?>", "? >")
		r.writerFor(i).ProcessingInstruction(target, data)
	}
}

// fragment runs a body to a result tree fragment.
func (r *run) fragment(body action) eval.Value {
	var w *writer
	if last := len(r.spare) - 1; last >= 0 {
		w, r.spare = r.spare[last], r.spare[:last]
	} else {
		w = &writer{}
	}
	if r.result != nil {
		w.log = &originLog{}
	}
	r.into(w, body)
	var v eval.Value
	if w.handler == nil {
		v = eval.TextFragment(r.Join(w.texts))
	} else {
		doc := w.handler.(serialize.Recorder).Builder.Finish()
		r.Charge(doc.Size())
		v = eval.TreeFragment(r.NewTree(doc))
		if w.log != nil {
			if r.origins == nil {
				r.origins = map[*xmltree.Document][]Origin{}
			}
			r.origins[doc] = w.log.origins
		}
	}
	w.handler, w.texts = nil, w.texts[:0]
	r.spare = append(r.spare, w)
	return v
}

func (r *run) into(w *writer, body action) {
	outer := r.out
	r.out = w
	body(r)
	r.out = outer
}
