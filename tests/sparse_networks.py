"""Networks with dangling parts, chains, bridges and one-way links, unlike the generator's."""

from random import Random

import pcarb


def thin_network(seed, size, extra_links, pairs):
    """A random tree and a few more links. Its precedences may be open or form cycles."""
    random = Random(seed)
    draw = random.choice(
        [
            lambda: random.randint(1, 20),
            lambda: random.choice([0, 0, 1, 5]),
            lambda: random.uniform(0, 9),
        ]
    )
    one_way, skewed, reach = random.choice([0, 0.3]), random.choice([0, 0.5]), random.choice([2, 9])
    links = [(random.randint(max(0, j - reach), j - 1), j) for j in range(1, size)]
    links += [random.sample(range(size), 2) for _ in range(extra_links)]
    arcs = []
    for i, j in links:
        arcs.append((i, j, cost := draw()))
        if random.random() >= one_way:
            arcs.append((j, i, draw() if random.random() < skewed else cost))
    ordered = [sorted(random.sample(range(1, size), 2)) for _ in range(pairs)]
    leaves = sorted(set(range(1, size)) - {i for i, _ in links[: size - 1]})
    if len(leaves) > 1 and random.random() < 0.5:
        s, t = random.sample(leaves, 2)
        ordered = [pair for pair in ordered if not {s, t} & set(pair)] + [(s, t), (t, s)]
    label = random.sample(range(size), size)
    return pcarb.Instance.from_arcs(
        [(label[i], label[j], cost) for i, j, cost in arcs],
        label[0],
        [(label[s], label[t]) for s, t in ordered],
        vertices=range(size),
    )
