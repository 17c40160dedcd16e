// Package spelling guesses what a mistyped word was meant to be.
package spelling

// Hint returns "; did you mean …?" with the nearest of the words, after the prefix, or "" if none is near.
func Hint(word string, words []string, prefix string) string {
	hint, least := "", min(3, len(word)/4+2)
	for _, candidate := range words {
		if d := distance(word, candidate); d < least {
			hint, least = "; did you mean "+prefix+candidate+"?", d
		}
	}
	return hint
}

// distance counts the insertions, deletions and changes that turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		corner := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				corner++
			}
			corner, row[j+1] = row[j+1], min(corner, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
