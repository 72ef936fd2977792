package io.github.deepsync.laws;

import io.github.deepsync.support.Dice;
import io.github.deepsync.support.Server;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The model and the program of one seed. */
final class Case {

    /** Hibernate cannot run the model even without DeepSync. */
    static final class Unusable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unusable(Throwable cause) {
            super(cause);
        }
    }

    /** A violation, and the program up to the step that showed it. */
    private record Failure(Violation violation, List<Step> program) {}

    private final long seed;
    private final Server server;
    private final Model model;
    private final List<Step> program;
    private final CompiledModel classes;
    private final CompiledModel twinClasses;

    Case(long seed, Server server) {
        Dice dice = new Dice(seed);
        this.seed = seed;
        this.server = server;
        this.model = Models.generate(dice);
        this.program = Programs.generate(dice, model);
        this.classes = CompiledModel.of(model);
        this.twinClasses = classes.twin();
    }

    /** Empty if the laws hold. */
    Optional<AssertionError> check(boolean shorten) {
        return run(program)
                .map(failure -> shorten ? shortest(failure) : failure)
                .map(failure -> new AssertionError(
                        "Seed %d on %s, with %s. %s%n%nThe model:%n%s%nThe program:%n%s%n"
                                .formatted(
                                        seed,
                                        server,
                                        model.options(),
                                        failure.violation().getMessage(),
                                        new ModelSource(model).toRead(),
                                        failure.program().stream()
                                                .map(Step::toString)
                                                .collect(Collectors.joining("\n"))),
                        failure.violation().getCause()));
    }

    /** Drops ever shorter runs of steps, for as long as the same law fails. */
    private Failure shortest(Failure first) {
        Failure best = first;
        for (int length = best.program().size() / 2; length > 0; length /= 2) {
            for (int end = best.program().size() - 1;
                    end > 0;
                    end = Math.min(end - length, best.program().size() - 1)) {
                List<Step> shorter = new ArrayList<>(best.program());
                shorter.subList(Math.max(0, end - length), end).clear();
                best = run(shorter)
                        .filter(failure -> failure.violation().law == first.violation().law)
                        .orElse(best);
            }
        }
        return best;
    }

    private Optional<Failure> run(List<Step> steps) {
        int done = 0;
        try (Application twin = startTwin();
                Application app = start()) {
            if (seed % 2 == 0) {
                Adoption.migrate(app);
            }
            Trial trial = new Trial(app, twin);
            for (Step step : steps) {
                done++;
                trial.run(step);
            }
            return Optional.empty();
        } catch (Violation violation) {
            return Optional.of(new Failure(violation, steps.subList(0, done)));
        } catch (Unusable refused) {
            throw refused;
        } catch (RuntimeException | StackOverflowError broken) {
            throw new IllegalStateException("The check of seed " + seed + " broke at step " + done, broken);
        }
    }

    private Application startTwin() {
        try {
            return new Application(model, twinClasses, server, false);
        } catch (RuntimeException | AssertionError failure) {
            throw new Unusable(failure);
        }
    }

    private Application start() {
        try {
            return new Application(model, classes, server, true);
        } catch (RuntimeException failure) {
            throw new Violation(Violation.Law.IDLE, "the application does not start", failure);
        }
    }
}
