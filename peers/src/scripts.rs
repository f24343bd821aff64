//! The workloads in Lua and rhai, compiled once and run without any trace.

use mlua::{Function, Lua};
use rhai::{AST, Engine, FuncArgs, Scope};

const LUA: &str = "
    local function fib(n) if n < 2 then return n else return fib(n - 1) + fib(n - 2) end end
    local function sum(n) local sum = 0 for k = 1, n do sum = sum + k end return sum end
    local function price(qty, unit, vip, years)
        local subtotal = qty * unit
        local rate = vip and 15 or years >= 5 and 10 or qty > 100 and 5 or 0
        local net = subtotal - subtotal * rate // 100
        return net + net * 20 // 100
    end
    return fib, sum, price";

const RHAI: &str = "
    fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
    fn sum(n) { let sum = 0; for k in 1..=n { sum += k; } sum }
    fn price(qty, unit, vip, years) {
        let subtotal = qty * unit;
        let rate = if vip { 15 } else if years >= 5 { 10 } else if qty > 100 { 5 } else { 0 };
        let net = subtotal - subtotal * rate / 100;
        net + net * 20 / 100
    }";

pub struct Scripts {
    _lua: Lua,
    pub lua_fib: Function,
    pub lua_sum: Function,
    pub lua_price: Function,
    engine: Engine,
    ast: AST,
}

impl Scripts {
    pub fn new() -> Self {
        let (lua, engine) = (Lua::new(), Engine::new());
        let (lua_fib, lua_sum, lua_price) = lua.load(LUA).eval().unwrap();
        Self {
            _lua: lua,
            lua_fib,
            lua_sum,
            lua_price,
            ast: engine.compile(RHAI).unwrap(),
            engine,
        }
    }

    pub fn rhai(&self, function: &str, arguments: impl FuncArgs) -> i64 {
        self.engine
            .call_fn(&mut Scope::new(), &self.ast, function, arguments)
            .unwrap()
    }
}
