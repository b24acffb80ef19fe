package table

import "bytes"

// typedMark follows a value whose text alone would not show what it is. [Name] drops it, and no text has it.
const typedMark = "\x00"

// AppendTyped appends a cell whose type is known, as a workbook's is: a number with a decimal point, TRUE or
// FALSE. [Numbers] reads it as its value whatever the table's decimal mark, and [Name] as it is written.
func AppendTyped(buf []byte, value string) []byte {
	start := len(buf)
	buf = append(buf, value...)
	mayBeThousands := grouped(bytes.TrimPrefix(buf[start:], []byte("-")))
	if mayBeThousands || value == "TRUE" || value == "FALSE" {
		return append(buf, typedMark...)
	}
	return buf
}

// cutTyped returns the number that a cell of [AppendTyped] stands for, if it is marked.
func cutTyped(cell []byte) (number []byte, isTyped bool) {
	number, isTyped = bytes.CutSuffix(cell, []byte(typedMark))
	if !isTyped {
		return cell, false
	}
	switch string(number) {
	case "TRUE":
		return []byte("1"), true
	case "FALSE":
		return []byte("0"), true
	}
	return number, true
}
