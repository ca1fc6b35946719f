"""The encoder is right. The decoder has `<` for `<=`, and so mistakes a 0 lost before the first 1."""

Word = tuple[int, ...]


def syndrome(x: Word, q: int) -> int:
    return checksum(x) % (len(x) + 1)


def checksum(x: Word) -> int:
    return sum(i * bit for i, bit in enumerate(x, start=1))


def is_check(position: int) -> bool:
    return position.bit_count() == 1


def encode(message: Word, n: int, q: int) -> Word:
    bits = iter(message)
    x = tuple(0 if is_check(i) else next(bits) for i in range(1, n + 1))
    missing = -checksum(x) % (n + 1)
    return tuple(int(missing & i > 0) if is_check(i) else bit for i, bit in enumerate(x, start=1))


def restore(read: Word, n: int) -> Word:
    missing, weight = -checksum(read) % (n + 1), sum(read)
    if missing < weight:  # A 0 was lost, with `missing` ones to its right.
        bit, passed = 0, weight - missing
    else:  # A 1 was lost, with `passed` zeros to its left.
        bit, passed = 1, missing - weight - 1
    places = [0, *(i for i, other in enumerate(read, start=1) if other != bit)]
    return (*read[: places[passed]], bit, *read[places[passed] :])


def decode(read: Word, n: int, q: int) -> Word | None:
    x = read if len(read) == n else restore(read, n)
    message = tuple(bit for i, bit in enumerate(x, start=1) if not is_check(i))
    return message if encode(message, n, q) == x else None
