/* A decoder for the differential VT code, as a filter of lines.
 *
 *     dvt N Q A            each read becomes its codeword, or ?
 *     dvt N Q A message    each read becomes the message that diffvt's encoder stored, or ?
 *
 * Symbols are numbers separated by spaces. With y[i] = x[i] - x[i+1] mod Q, and x[N] = 0, a word is a codeword
 * if the sum of (i + 1) * y[i] is A mod QN. A read takes time linear in N.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 4096 };
static int n, q, a;

/* x[i] - x[i+1] mod q, where a word of this length is followed by zeros. */
static long step(const int *x, int length, int i) {
    int here = i < length ? x[i] : 0, next = i + 1 < length ? x[i + 1] : 0;
    return (here - next + q) % q;
}

static long weighted(const int *x, int length) {
    long sum = 0;
    for (int i = 0; i < length; i++) sum += (i + 1) * step(x, length, i);
    return sum;
}

static int fits(long sum) { return sum % (q * n) == a; }

/* The symbols of a codeword add up to a mod q, so only the place of the lost one is unknown. */
static int restore(const int *read, int *word) {
    long sum = weighted(read, n - 1), later = 0;
    int lost = a;
    for (int i = 0; i < n - 1; i++) lost = (lost - read[i] + q) % q;
    lost %= q;
    for (int at = n - 1; at >= 0; at--) {
        int next = at < n - 1 ? read[at] : 0;
        later += step(read, n - 1, at); /* Every difference from `at` on moves one place to the right. */
        long changed = sum + later + (at + 1L) * ((lost - next + q) % q);
        if (at > 0) changed += at * ((read[at - 1] - lost + q) % q - step(read, n - 1, at - 1));
        if (fits(changed)) {
            memcpy(word, read, at * sizeof *word);
            word[at] = lost;
            memcpy(word + at + 1, read + at, (n - 1 - at) * sizeof *word);
            return 1;
        }
    }
    return 0;
}

static int remove_one(const int *read, int *word) {
    long sum = weighted(read, n + 1), later = 0;
    for (int at = n; at >= 0; at--) {
        int next = at < n ? read[at + 1] : 0;
        long changed = sum - later - (at + 1) * step(read, n + 1, at);
        if (at > 0) changed += at * ((read[at - 1] - next + q) % q - step(read, n + 1, at - 1));
        if (fits(changed)) {
            memcpy(word, read, at * sizeof *word);
            memcpy(word + at, read + at + 1, (n - at) * sizeof *word);
            return 1;
        }
        later += step(read, n + 1, at);
    }
    return 0;
}

static int correct(const int *read, int length, int *word) {
    if (length == n - 1) return restore(read, word);
    if (length == n + 1) return remove_one(read, word);
    if (length != n || !fits(weighted(read, n))) return 0;
    memcpy(word, read, n * sizeof *word);
    return 1;
}

/* Positions count from 1. The last, and the powers of q, hold the checks. */
static int is_check(int position) {
    int rest = position;
    while (rest % q == 0) rest /= q;
    return position == n || rest == 1;
}

/* The message's length; or 0 if the encoder, which fills the highest check first, never makes this word. */
static int extract(const int *word, int *message) {
    long missing = a;
    int k = 0;
    for (int i = 1; i <= n; i++)
        if (!is_check(i)) missing -= (long)i * (message[k++] = step(word, n, i - 1));
    missing = (missing % (q * n) + q * n) % (q * n);
    for (int i = n; i >= 1; i--) {
        if (!is_check(i)) continue;
        long check = missing / i < q ? missing / i : q - 1;
        if (step(word, n, i - 1) != check) return 0;
        missing -= i * check;
    }
    return k;
}

/* The length of the next line; -1 at the end of the input; -2 for a line that is no word. */
static int next_read(int *read) {
    int length = 0, symbol = -1, bad = 0, c = getchar();
    if (c == EOF) return -1;
    for (;; c = getchar()) {
        if (c >= '0' && c <= '9') {
            if (symbol < q) symbol = (symbol < 0 ? 0 : 10 * symbol) + c - '0';
            continue;
        }
        if (symbol >= q || (symbol >= 0 && length > n)) bad = 1;
        else if (symbol >= 0) read[length++] = symbol;
        symbol = -1;
        if (c == '\n' || c == EOF) return bad ? -2 : length;
        if (c != ' ' && c != '\r') bad = 1;
    }
}

static void print(const int *symbols, int length) {
    for (int i = 0; i < length; i++) printf(i ? " %d" : "%d", symbols[i]);
    puts(length ? "" : "?");
}

int main(int argc, char **argv) {
    static int read[LONGEST + 1], word[LONGEST], message[LONGEST];
    if (argc >= 4) n = atoi(argv[1]), q = atoi(argv[2]), a = atoi(argv[3]);
    if (n < 1 || n > LONGEST || q < 2 || q > 256 || a < 0 || a >= q * n) {
        fprintf(stderr, "usage: dvt N Q A [message], with N <= %d, Q <= 256 and A < QN\n", LONGEST);
        return 2;
    }
    for (int length; (length = next_read(read)) != -1;) {
        if (!correct(read, length, word)) print(word, 0);
        else if (argc > 4) print(message, extract(word, message));
        else print(word, n);
    }
    return 0;
}
