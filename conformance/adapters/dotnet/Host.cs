// The child process in which a .NET assembly runs, on the Framework from 4.6, on Mono and on current .NET.
// oilcert looks at the types through it, chooses the members, and has it join them into steps. It then answers batches
// as conformance/adapters/process/worker.py does. To rebuild Host.exe: python -m conformance.adapters.calls.build_hosts
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.IO.MemoryMappedFiles;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

static partial class Host
{
    const int MessagesSent = 1000;
    static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    static readonly Regex Token = new Regex(@"""((?:[^""\\]|\\.)*)""|([\w.+-]+)");
    static readonly Regex Numeral = new Regex(@"^\s*[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?\s*$");
    static readonly Regex RuntimesOwn = new Regex(@"^(System|Microsoft|Mono|I18N|Presentation|WindowsBase|Accessibility|netstandard|mscorlib)");

    static readonly List<object> handles = new List<object>();
    static readonly Dictionary<string, Step[]> programs = new Dictionary<string, Step[]>();
    static readonly double[] inputs = new double[32];
    static MemoryMappedViewAccessor slots;
    static TextWriter replies;

    // A value that can be computed; or, without Compute, one that is held.
    sealed class Step
    {
        public Func<object> Compute;
        public object Held;
        public object Value() { return Compute == null ? Held : Compute(); }
    }

    sealed class Refusal : Exception
    {
        public readonly object Reason;
        public Refusal(string code, params object[] values) { Reason = new object[] { code, Fields(values) }; }
    }

    [STAThread]
    static void Main()
    {
        var commands = new StreamReader(Console.OpenStandardInput(), Encoding.ASCII);
        replies = new StreamWriter(Console.OpenStandardOutput(), Encoding.ASCII);
        Console.SetOut(Console.Error);
        Console.SetIn(TextReader.Null);
        for (string line; (line = commands.ReadLine()) != null;)
        {
            var words = Token.Matches(line).Cast<Match>().Select(m => Regex.Unescape(m.Groups[1].Value) + m.Groups[2].Value).ToList();
            Func<string, string> field = key => words[words.IndexOf(key) + 1];
            try
            {
                if (words[0] == "do") Reply("value", Do(words[1], words.Skip(2).ToArray()));
                else if (words.Contains("folder")) Start(field("folder"));
                else
                {
                    if (words.Contains("count")) Answer(programs[field("standard") + "/" + field("op")], Whole(field("count")));
                    Reply("done", true, "loaded", field("loaded") == "true" ? Loaded() : null);
                }
            }
            catch (Exception error) { Reply("unloadable", Reason(error)); }
        }
        Environment.Exit(0);
    }

    static void Start(string folder)
    {
        var file = new FileStream(Path.Combine(folder, "slots"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        slots = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, false).CreateViewAccessor();
        var mono = Type.GetType("Mono.Runtime");
        var name = mono != null ? "Mono " + ((string)mono.GetMethod("GetDisplayName", Declared).Invoke(null, null)).Split(' ')[0]
            : (typeof(object).Assembly.GetName().Name == "mscorlib" ? ".NET Framework " : ".NET ") + Environment.Version;
        var homes = new[] { RuntimeEnvironment.GetRuntimeDirectory() };
        Reply("inventory", Fields("runtime", name + (IntPtr.Size == 4 ? " (x86)" : ""), "homes", homes), "loaded", null);
    }

    static object Loaded()
    {
        var files = AppDomain.CurrentDomain.GetAssemblies().Where(a => !a.IsDynamic && a != typeof(Host).Assembly && !IsRuntimes(a)).Select(a => a.Location);
        return Fields("whole", false, "files", files.Where(file => file != ""));
    }

    static bool IsRuntimes(Assembly assembly)
    {
        return (assembly.GlobalAssemblyCache || assembly.Location.StartsWith(RuntimeEnvironment.GetRuntimeDirectory())) && RuntimesOwn.IsMatch(assembly.FullName);
    }

    // The first step of a program holds the number of its inputs, and the last gives its result.
    static void Answer(Step[] program, int count)
    {
        int width = (int)program[0].Held, failures = 0;
        for (long index = 0; index < count; index++)
        {
            for (int place = 0; place < width; place++) inputs[place] = slots.ReadDouble(8 * (count * (place + 1) + index));
            double answer = double.PositiveInfinity;
            try
            {
                object value = null;
                foreach (var step in program) value = step.Value();
                answer = Number(value);
            }
            catch (Exception error) { if (++failures <= MessagesSent) Reply("failed", (int)index, "reason", Reason(error)); }
            slots.Write(8 * index, answer);
        }
    }

    static double Number(object value)
    {
        double number;
        var text = value as string;
        if (value is double) number = (double)value;
        // The conversion from decimal does not round correctly, but parsing does.
        else if (value is decimal || text != null && Numeral.IsMatch(text)) number = double.Parse(Show(value).Replace(',', '.'), Invariant);
        else if (value != null && Numeric.Contains(Kind(value.GetType()))) number = Convert.ToDouble(value);
        else throw new Refusal("no_number", "value", Show(value));
        if (double.IsNaN(number) || double.IsInfinity(number)) throw new Refusal("not_finite", "value", Show(number));
        return number;
    }

    static object Reason(Exception error)
    {
        while ((error is TargetInvocationException || error is AggregateException) && error.InnerException != null) error = error.InnerException;
        if (error is Refusal) return ((Refusal)error).Reason;
        var cause = error is TypeInitializationException ? error.GetBaseException() : error;
        var words = cause.GetType().Name + ": " + Regex.Replace(cause.Message, @"\s+", " ").Trim();
        bool lacks = cause is FileNotFoundException || cause is FileLoadException || cause is BadImageFormatException
            || cause is TypeLoadException || cause is MissingMemberException || cause is PlatformNotSupportedException;
        return lacks ? new Refusal("lacks", "error", words).Reason : cause != error ? new Refusal("not_started", "error", words).Reason : words;
    }

    static object Do(string verb, string[] words)
    {
        switch (verb)
        {
            case "load": return Load(words);
            case "find": return Find(words[0]);
            case "type": return Describe(At<Type>(words[0]));
            case "arrays": return Handle(At<Type>(words[0]).MakeArrayType());
            case "members": return Members(At<Type>(words[0]));
            case "texts": return Texts(At<Type>(words[0]));
            case "run": foreach (var step in Steps(words, 0)) step.Value(); return null;
            case "define": programs[words[0]] = new[] { new Step { Held = Whole(words[1]) } }.Concat(Steps(words, 2)).ToArray(); return null;
            case "plain": return Keep(new Step { Held = words.Length == 1 ? null : Changed(words[1], At<Type>(words[0])) });
            case "omitted": return Keep(new Step { Held = Omitted(At<MethodBase>(words[0]).GetParameters()[Whole(words[1])]) });
            case "variable": return Keep(new Step());
            default: return Keep(new Step { Compute = Computation(verb, words) });
        }
    }

    static Func<object> Computation(string verb, string[] words)
    {
        if (verb == "input") { int place = Whole(words[0]); return () => inputs[place]; }
        var steps = Steps(words, 1);
        switch (verb)
        {
            case "assign": { var variable = At<Step>(words[0]); return () => variable.Held = steps[0].Value(); }
            case "convert": { var type = At<Type>(words[0]); return () => Changed(steps[0].Value(), type); }
            case "blank": { var type = At<Type>(words[0]); return () => Activator.CreateInstance(type); }
            case "read": { var field = At<FieldInfo>(words[0]); return () => field.GetValue(Owner(steps[0], field.IsStatic)); }
            case "write": { var field = At<FieldInfo>(words[0]); return () => { field.SetValue(Owner(steps[0], field.IsStatic), steps[1].Value()); return null; }; }
            case "call": return Call(At<MethodBase>(words[0]), steps[0], steps.Skip(1).ToArray());
            case "item": return () => ((Array)Owner(steps[0], false)).GetValue(Convert.ToInt32(steps[1].Value()));
            case "store": return () => { ((Array)Owner(steps[0], false)).SetValue(steps[2].Value(), Convert.ToInt32(steps[1].Value())); return null; };
            case "array":
                var element = At<Type>(words[0]);
                return () =>
                {
                    var array = Array.CreateInstance(element, steps.Length);
                    for (int place = 0; place < steps.Length; place++) array.SetValue(steps[place].Value(), place);
                    return array;
                };
            case "check":
                return () =>
                {
                    var actual = steps[0].Value();
                    if (!Equals(actual, steps[1].Value())) throw new Refusal("check", "check", words[0], "value", Show(actual));
                    return null;
                };
        }
        throw new ArgumentException(verb);
    }

    static Func<object> Call(MethodBase method, Step owner, Step[] arguments)
    {
        var constructor = method as ConstructorInfo;
        var written = method.GetParameters().Where(p => p.ParameterType.IsByRef && !p.IsIn).Select(p => p.Position).ToArray();
        var values = new object[arguments.Length];
        bool needsNoOwner = constructor != null || method.IsStatic;
        return () =>
        {
            var target = Owner(owner, needsNoOwner);
            for (int place = 0; place < values.Length; place++) values[place] = arguments[place].Value();
            var result = constructor != null ? constructor.Invoke(values) : method.Invoke(target, values);
            foreach (int place in written) arguments[place].Held = values[place];
            return result;
        };
    }

    static object Owner(Step step, bool isStatic)
    {
        var owner = step.Value();
        if (owner == null && !isStatic) throw new Refusal("no_number", "value", "null");
        return owner;
    }

    static object Omitted(ParameterInfo parameter)
    {
        var value = parameter.DefaultValue;
        return value == Missing.Value || value is DBNull ? null : Changed(value, parameter.ParameterType);
    }

    static object Changed(object value, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (value == null || type.IsInstanceOfType(value)) return value;
        if (type.IsEnum) return Enum.ToObject(type, Convert.ToInt64(value, Invariant));
        // As a user of this machine would type it, since that is what the code will parse.
        if (type == typeof(string)) return value is double ? ((double)value).ToString("R") : value.ToString();
        // The direct conversion keeps 15 digits, which could carry an input across a border.
        if (type == typeof(decimal)) return decimal.Parse(Show(value), NumberStyles.Float, Invariant);
        return Convert.ChangeType(value, type, Invariant);
    }

    static string Show(object value)
    {
        return value is double ? ((double)value).ToString("R", Invariant) : value == null ? "null" : Convert.ToString(value, Invariant);
    }

    static int Whole(string word) { return int.Parse(word, Invariant); }
    static T At<T>(string handle) { return (T)handles[Whole(handle)]; }
    static Step[] Steps(string[] words, int start) { return words.Skip(start).Select(At<Step>).ToArray(); }
    static int Keep(object thing) { handles.Add(thing); return handles.Count - 1; }

    static IDictionary Fields(params object[] pairs)
    {
        var fields = new Hashtable();
        for (int place = 0; place < pairs.Length; place += 2) fields[pairs[place]] = pairs[place + 1];
        return fields;
    }

    // On a line of its own, even after native code has printed half of one.
    static void Reply(params object[] pairs)
    {
        replies.Write("\n" + Json(Fields(pairs)) + "\n");
        replies.Flush();
    }

    static string Json(object value)
    {
        if (value is string) return "\"" + string.Concat(((string)value).Take(4000).Select(c => c < ' ' || c > '~' || c == '"' || c == '\\' ? "\\u" + ((int)c).ToString("x4") : c.ToString())) + "\"";
        var fields = value as IDictionary;
        if (fields != null) return "{" + string.Join(",", fields.Keys.Cast<object>().Select(key => Json(key) + ":" + Json(fields[key]))) + "}";
        if (value is IEnumerable) return "[" + string.Join(",", ((IEnumerable)value).Cast<object>().Select(Json)) + "]";
        return Show(value).ToLowerInvariant();
    }
}
