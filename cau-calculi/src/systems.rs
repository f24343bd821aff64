//! Every system by name, with text in and text out.

use crate::audit::{self, Schedule, Strategy};
use crate::error::{Error, ErrorKind};
use crate::focus::{self, Language, Machine};
use crate::lazy::{self, Semantics};
use crate::steps::Steps;

/// A calculus or a machine that [`steps`] can run.
#[derive(Clone, Copy, Debug)]
pub struct System {
    name: &'static str,
    description: &'static str,
    example: &'static str,
    engine: Engine,
}

#[derive(Clone, Copy, Debug)]
enum Engine {
    Audit(Schedule),
    AuditMachine,
    Focus(Language),
    FocusMachine(Language, Machine),
    Lazy(Semantics),
}

impl System {
    /// The name to give to [`steps`].
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the system is, in one line.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// A term in the system's syntax, which runs to its end in a few steps.
    pub fn example(&self) -> &'static str {
        self.example
    }
}

/// All the systems, in the order of their papers.
pub fn systems() -> &'static [System] {
    SYSTEMS
}

/// Runs `term` in the system called `system`, for at most `limit` steps.
///
/// ```
/// let mut steps = cau_calculi::steps("cau", "!{ (λx. x + 1) 2 }", 100)?;
/// let first = steps.next().unwrap()?;
/// assert_eq!((first.rule(), first.state()), ("β", "![β]{ 2 + 1 }"));
/// # Ok::<(), cau_calculi::Error>(())
/// ```
///
/// # Errors
///
/// `UnknownSystem`; the errors of the system's parser, which have a position; and `Unsupported`,
/// `TooDeep` or `TooLarge` if the system cannot start from this term.
pub fn steps(system: &str, term: &str, limit: u64) -> Result<Steps, Error> {
    let Some(found) = SYSTEMS.iter().find(|known| known.name == system) else {
        let names: Vec<&str> = SYSTEMS.iter().map(System::name).collect();
        let message = format!(
            "no system is called `{system}`; choose from {}",
            names.join(", ")
        );
        return Err(Error::new(ErrorKind::UnknownSystem, message));
    };
    match found.engine {
        Engine::Audit(schedule) => audit::Term::parse(term)?.steps(schedule, limit),
        Engine::AuditMachine => Ok(Steps::new(
            audit::Machine::new(&audit::Term::parse(term)?)?,
            limit,
        )),
        Engine::Focus(language) => Ok(focus::Term::parse(language, term)?.reduction_steps(limit)),
        Engine::FocusMachine(language, machine) => {
            focus::Term::parse(language, term)?.machine_steps(machine, limit)
        }
        Engine::Lazy(semantics) => Ok(lazy::Program::parse(term)?.steps(semantics, limit)),
    }
}

const SPLICE: &str = "!{ let! x = !{ 1 + 1 }; x * x }";
const COPY: &str = "!{ (λx. x + x) (2 * 3) }";
const FIGURE_1: &str = "(λx. m x x) ([β] ▷ n)";
const LAMBDA_KAPPA: &str = "thunk { λx. x + 1 } to f. f (2 :: κy. return y)";
const LJQ: &str = "(λx. return x) to f. (return z)[z = f f]";
const CBPV: &str = "(λt. force t to a. a * a) thunk { 3 + 4 }";
const OBSERVED: &str =
    r#"letrec first xs = case xs of { x : _ -> x } in first (observe "xs" [1, 2])"#;

const SYSTEMS: &[System] = &[
    System {
        name: "cau",
        description: "CAU⁻, call by value",
        example: SPLICE,
        engine: Engine::Audit(Schedule::Contractions(Strategy::ByValue)),
    },
    System {
        name: "cau-name",
        description: "CAU⁻, call by name",
        example: COPY,
        engine: Engine::Audit(Schedule::Contractions(Strategy::ByName)),
    },
    System {
        name: "cau-normal",
        description: "CAU⁻, outermost redex first, also beneath λ",
        example: "!{ λy. (λx. x) y }",
        engine: Engine::Audit(Schedule::Contractions(Strategy::NormalOrder)),
    },
    System {
        name: "cau-tau",
        description: "CAU⁻, call by value, showing each τ rule",
        example: COPY,
        engine: Engine::Audit(Schedule::Permutations),
    },
    System {
        name: "cau-sigma",
        description: "CAU⁻σ: explicit substitutions, erasure and extraction",
        example: FIGURE_1,
        engine: Engine::Audit(Schedule::Lazy),
    },
    System {
        name: "cau-naive",
        description: "CAU⁻ with naive explicit substitutions, which misorder history",
        example: FIGURE_1,
        engine: Engine::Audit(Schedule::Naive),
    },
    System {
        name: "cau-machine",
        description: "the call-by-value machine for audited units",
        example: "!{ (λx. x) 7 }",
        engine: Engine::AuditMachine,
    },
    System {
        name: "ljf",
        description: "λκ: cut elimination in LJF",
        example: LAMBDA_KAPPA,
        engine: Engine::Focus(Language::LambdaKappa),
    },
    System {
        name: "ljt",
        description: "cut elimination in LJT, which is call by name",
        example: "(λf. f (c ε :: ε)) ((λy. y ε) :: ε)",
        engine: Engine::Focus(Language::Ljt),
    },
    System {
        name: "ljq",
        description: "cut elimination in LJQ, which is call by value",
        example: LJQ,
        engine: Engine::Focus(Language::Ljq),
    },
    System {
        name: "cbpv",
        description: "call by push value, on the CK machine",
        example: CBPV,
        engine: Engine::FocusMachine(Language::Cbpv, Machine::Ck),
    },
    System {
        name: "tjam",
        description: "the call-by-name machine for LJT",
        example: "(λx. λy. x ε) ((λz. z ε) :: (λz. λw. w ε) :: ε)",
        engine: Engine::FocusMachine(Language::Ljt, Machine::Tjam),
    },
    System {
        name: "qjam",
        description: "the call-by-value machine for LJQ",
        example: LJQ,
        engine: Engine::FocusMachine(Language::Ljq, Machine::Qjam),
    },
    System {
        name: "fjam",
        description: "the machine for λκ, which serves both strategies",
        example: LAMBDA_KAPPA,
        engine: Engine::FocusMachine(Language::LambdaKappa, Machine::Fjam),
    },
    System {
        name: "fjam-cbpv",
        description: "call by push value, translated to λκ and run on the FJAM",
        example: CBPV,
        engine: Engine::FocusMachine(Language::Cbpv, Machine::Fjam),
    },
    System {
        name: "pvam",
        description: "the environment machine for call by push value",
        example: CBPV,
        engine: Engine::FocusMachine(Language::Cbpv, Machine::Pvam),
    },
    System {
        name: "sestoft",
        description: "the natural semantics of call by need, with observations",
        example: OBSERVED,
        engine: Engine::Lazy(Semantics::Natural),
    },
    System {
        name: "mark-1",
        description: "the lazy machine Mark-1@, which substitutes",
        example: OBSERVED,
        engine: Engine::Lazy(Semantics::Mark1),
    },
    System {
        name: "mark-2",
        description: "the lazy machine Mark-2@, which keeps environments",
        example: OBSERVED,
        engine: Engine::Lazy(Semantics::Mark2),
    },
];
