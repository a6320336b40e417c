"""An exponential energy allowance drawn before each normal proposal."""


def metropolis(energy, x0, theta, radius, steps, rng):
    chain, e = [x0], energy(x0)
    for _ in range(steps):
        limit = e + rng.exponential(theta)
        y = rng.normal(chain[-1], radius)
        new = energy(y)
        if new <= limit:
            chain.append(y)
            e = new
        else:
            chain.append(chain[-1])
    print("last energy", e)
    return chain
