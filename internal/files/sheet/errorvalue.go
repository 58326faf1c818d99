package sheet

import (
	"regexp"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// errorValues are what spreadsheets show for a formula that failed, without the marks # ¡ ¿ ! and ?.
// A CSV file has them in the language of the program that saved it.
var errorValues = func() map[string]bool {
	known := map[string]bool{}
	for value := range strings.FieldsSeq(
		"NULL DIV/0 VALUE REF NAME NUM SPILL CALC FIELD BLOCKED CONNECT BUSY UNKNOWN PYTHON EXTERNAL TIMEOUT ERROR " +
			"WERT BEZUG ZAHL ÜBERLAUF KALK FELD VALOR NOMBRE NULO DESBORDAMIENTO VALEUR NOM NUL PROPAGATION EPARS " +
			"VALORE RIF NOME NULLO ESPANSIONE NÚM DESPEJAR WAARDE VERW NAAM GETAL DEEL/0 DELING.DOOR.0 LEEG " +
			"ARG ADR NAZWA LICZBA DZIEL/0 ZERO N/D HODNOTA ODKAZ NÁZEV ČÍSLO DĚLENÍ_NULOU ÉRTÉK HIV NÉV SZÁM ZÉRÓOSZTÓ " +
			"SAKNAS VÄRDEFEL REFERENS NAMN OGILTIGT DIVISION/0 VÆRDI VERDI REFERENCE NAVN PUUTTUU ARVO VIITTAUS NIMI LUKU JAKO/0 " +
			"DEĞER BAŞV AD SAYI SAYI/0 ЗНАЧ ССЫЛКА ИМЯ ЧИСЛО ДЕЛ/0 ПУСТО") {
		known[value] = true
	}
	return known
}()

// bareError finds the error values that end in no ! or ?, a number too wide for its column, and LibreOffice's codes.
var bareError = regexp.MustCompile(`^(?i:#(N/[ABD]|NV|I/T|Н/Д|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|GETTING_DATA|##+)|(Err|Fehler):[57]\d\d)$`)

func isErrorValue(cell string) bool {
	const longest = 40
	if cell == "" || len(cell) > longest || cell[0] != '#' && !strings.Contains(cell, "r:") {
		return false
	}
	name := strings.TrimRight(cell, "!?")
	return bareError.MatchString(cell) || name != cell && errorValues[strings.ToUpper(strings.TrimLeft(name, "#¡¿"))]
}

// noResult follows the text of a formula whose result is not in the file, and so tells it from a name that begins with =.
const noResult = " (no result)"

func isUncomputed(cell string) bool {
	return strings.HasPrefix(cell, "=") && strings.HasSuffix(cell, noResult)
}

// IsBroken reports whether a cell has an error value, such as #N/A, or a formula with no result, in place of its content.
func IsBroken(cell string) bool { return isErrorValue(cell) || isUncomputed(cell) }

// CheckCell refuses a cell for which [IsBroken] holds.
func CheckCell(cell string) error {
	switch {
	case isUncomputed(cell):
		return problem.New(problem.Missing, "",
			"the formula %s has no stored result: %s", Quote(strings.TrimSuffix(cell, noResult)), recalculate)
	case isErrorValue(cell):
		return problem.New(problem.Invalid, "",
			"%s is a spreadsheet's error value: correct the formula that gave it, or type what belongs in the cell", Quote(cell))
	}
	return nil
}

const recalculate = "open the file in a spreadsheet program, recalculate it and save it again"
