package browser_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
)

// numbered makes a text that does not repeat itself, of sentences that take a number.
func numbered(sentence string, first, count int) (text string) {
	for i := range count {
		text += fmt.Sprintf(sentence, first+i)
	}
	return text
}

func TestEachStretchListsAsManyDocumentsAsItCounts(t *testing.T) {
	for _, fold := range []docfreq.Fold{0, docfreq.FoldCase, docfreq.FoldWords} {
		var documents, passages []string
		for language, sentence := range map[string]string{
			"English": "The %d Ships sailed, at last. ", "French": "L’été %d à Noël, déçu é", "Chinese": "第%d章，春眠不觉晓。",
		} {
			long, short := numbered(sentence, 100, 90), numbered(sentence, 500, 3)
			// Three documents hold the long stretch, and two more only its first thousand characters and a little.
			// What follows in the documents starts with the same byte as what follows in the passage.
			start := numbered(sentence, 100, 85)
			for i, text := range []string{long, long, long, start, start, short} {
				documents = append(documents, fmt.Sprint(language, i), text+"中è")
			}
			passages = append(passages, long+"丰 zzz "+short+"丰")
		}
		b := newTab(t, newServer(t, docfreq.Options{Fold: fold}, server.Options{}, documents...))
		for _, passage := range passages {
			b.do(chromedp.Navigate(b.url + "/?q=" + url.QueryEscape(passage)))
			b.shows("#stretches button", "3 documents|1 document")
			b.shows("#passage-text", passage)
			b.click("#stretches li:nth-child(1) button")
			b.shows("#matches-summary", "1–3 of 3 documents with stretch 1")
			b.click("#stretches li:nth-child(2) button")
			b.shows("#matches-summary", "1–1 of 1 document with stretch 2")
		}
	}
}

func TestAProbeIsReadAsItIsPasted(t *testing.T) {
	b := newTab(t, newServer(t, docfreq.Options{Sequences: true}, server.Options{}, "a", "TTACGTTGCAAT", "b", "GGGGGG"))
	for _, pasted := range []string{"ACGTTGCA ", ">probe\nACGT\nTGCA\n", "5'-acg ttg ca-3'"} {
		b.do(chromedp.Navigate(b.url + "/?q=" + url.QueryEscape(pasted)))
		b.shows("#counts .text, #matches .name", "ACGTTGCA|a")
	}
}

func TestBackReturnsToEachEnteredQueryAndNoClosedDocument(t *testing.T) {
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{}, fruit...))
	b.awaitInput()
	b.press("kiwi")
	// The driver's own Enter would also type a line break.
	b.await(`document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}))`, "true")
	b.press(strings.Repeat(kb.Backspace, 4) + "mango")
	b.shows("#matches .name", "three")
	b.click("#matches a")
	b.shows("#reader-text", "mango")
	b.press(kb.Escape)
	b.await("location.search", "?q=mango")
	b.await("(history.back(), true)", "true")
	b.shows("#reader-text, #matches .name", "four")
}
