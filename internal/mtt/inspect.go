package mtt

// Inspect calls visit on each instruction of a body, and then on those within it. It does not
// follow calls.
func Inspect(body Body, visit func(Instruction)) {
	for _, in := range body {
		visit(in)
		EachBody(in, func(inner *Body) { Inspect(*inner, visit) })
	}
}

// EachBody calls visit on the sequences that lie directly within an instruction.
func EachBody(instruction Instruction, visit func(*Body)) {
	args := func(list []Arg) {
		for i := range list {
			visit(&list[i].Value.Body)
		}
	}
	switch in := instruction.(type) {
	case *Element:
		visit(&in.Body)
	case *Attribute:
		visit(&in.Body)
	case *Comment:
		visit(&in.Body)
	case *ProcessingInstruction:
		visit(&in.Body)
	case *Copy:
		visit(&in.Sets)
		visit(&in.Body)
	case *Call:
		args(in.Args)
	case *Each:
		args(in.Args)
	case *Choose:
		for i := range in.Branches {
			visit(&in.Branches[i].Body)
		}
	case *Let:
		visit(&in.Value.Body)
	case *Message:
		visit(&in.Body)
	case *Document:
		visit(&in.Body)
	}
}
