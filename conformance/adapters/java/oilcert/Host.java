// The child process in which a jar or a folder of classes runs, on Java 8 or later. It is also their class loader.
// oilcert looks at the classes through it, chooses the members, and has it join them into steps. It then answers batches
// as conformance/adapters/process/worker.py does. To rebuild Host.class: python -m conformance.adapters.calls.build_hosts
package oilcert;

import java.io.*;
import java.lang.reflect.*;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.net.*;
import java.nio.*;
import java.nio.channels.FileChannel;
import java.util.*;
import java.util.concurrent.*;
import java.util.regex.*;

public final class Host extends URLClassLoader {
    static final int MESSAGES_SENT = 1000;
    static final Pattern TOKEN = Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"|([\\w.+-]+)");
    static final Pattern NUMERAL = Pattern.compile("\\s*[-+]?([0-9]+[.,]?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]{1,2})?\\s*");
    static final Class<?>[] PRIMITIVES = {double.class, float.class, int.class, long.class, short.class, byte.class, boolean.class, char.class, void.class};
    static final Class<?>[] BOXES = {Double.class, Float.class, Integer.class, Long.class, Short.class, Byte.class, Boolean.class, Character.class, Void.class};
    static final String[] KINDS = {"double", "float", "int", "integer", "integer", "integer", "boolean", "char", "void"};

    final List<Object> handles = new ArrayList<>();
    final Map<Class<?>, Integer> typeHandles = new HashMap<>();
    final Map<String, List<Callable<?>>> programs = new HashMap<>();
    final Map<String, Integer> widths = new HashMap<>();
    final Map<Integer, Object[]> variables = new HashMap<>();
    final Set<String> loaded = new ConcurrentSkipListSet<>();
    final double[] inputs = new double[32];
    final PrintStream replies = System.out;
    DoubleBuffer slots;
    /** The host's own reason for the exception that it has just thrown. */
    Object refusal;

    Host() { super(new URL[0], getSystemClassLoader().getParent()); }

    public static void main(String[] arguments) throws IOException {
        Host host = new Host();
        BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, "US-ASCII"));
        System.setOut(System.err);
        System.setIn(new ByteArrayInputStream(new byte[0]));
        Thread.currentThread().setContextClassLoader(host);
        for (String line; (line = commands.readLine()) != null; ) {
            try { host.serve(words(line)); }
            catch (Throwable error) { host.reply("unloadable", host.reason(error)); }
        }
        Runtime.getRuntime().halt(0);
    }

    @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
        Class<?> found = super.findClass(name);
        findResource(name.replace('.', '/') + ".class");
        return found;
    }

    @Override public URL findResource(String name) {
        URL found = super.findResource(name);
        if (found != null) loaded.add(found.toString().replaceFirst("^jar:(.*)!/.*", "$1"));
        return found;
    }

    void serve(List<String> words) throws Exception {
        if (words.get(0).equals("do")) {
            reply("value", perform(words.get(1), words.subList(2, words.size())));
        } else if (words.contains("folder")) {
            try (RandomAccessFile file = new RandomAccessFile(new File(field(words, "folder"), "slots"), "rw")) {
                slots = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, file.length()).order(ByteOrder.nativeOrder()).asDoubleBuffer();
            }
            List<String> homes = Arrays.asList(System.getProperty("java.home"));
            reply("inventory", fields("runtime", "Java " + System.getProperty("java.version"), "homes", homes), "loaded", null);
        } else {
            if (words.contains("count")) answer(field(words, "standard") + "/" + field(words, "op"), Integer.parseInt(field(words, "count")));
            List<String> files = new ArrayList<>();
            for (String address : loaded) if (address.startsWith("file:")) files.add(URLDecoder.decode(address.substring(5).replace("+", "%2B"), "UTF-8"));
            files.replaceAll(path -> new File(path).getPath());
            reply("done", true, "loaded", field(words, "loaded").equals("true") ? fields("whole", false, "files", files) : null);
        }
    }

    void answer(String key, int count) {
        List<Callable<?>> program = programs.get(key);
        int width = widths.get(key), failures = 0;
        for (int index = 0; index < count; index++) {
            for (int place = 0; place < width; place++) inputs[place] = slots.get(count * (place + 1) + index);
            double answer = Double.POSITIVE_INFINITY;
            try {
                Object value = null;
                for (Callable<?> step : program) value = step.call();
                answer = number(value);
            } catch (Throwable error) {
                Object reason = reason(error);
                if (++failures <= MESSAGES_SENT) reply("failed", index, "reason", reason);
            }
            slots.put(index, answer);
        }
    }

    double number(Object value) {
        if (value instanceof String && NUMERAL.matcher((String) value).matches()) return Double.parseDouble(((String) value).replace(',', '.'));
        if (!(value instanceof Number)) throw refuse("no_number", "value", String.valueOf(value));
        double number = ((Number) value).doubleValue();
        if (!Double.isFinite(number)) throw refuse("not_finite", "value", String.valueOf(number));
        return number;
    }

    RuntimeException refuse(String code, Object... values) {
        refusal = Arrays.asList(code, fields(values));
        return new IllegalStateException(code);
    }

    Object reason(Throwable error) {
        Object own = refusal;
        refusal = null;
        if (own != null) return own;
        while (error instanceof InvocationTargetException) error = error.getCause();
        if (error instanceof ExceptionInInitializerError) return Arrays.asList("not_started", fields("error", String.valueOf(error.getCause())));
        if (error instanceof UnsupportedClassVersionError) return Arrays.asList("too_new", fields("error", error.getMessage()));
        if (error instanceof LinkageError || error instanceof ClassNotFoundException) return Arrays.asList("lacks", fields("error", error.toString()));
        return error.toString();
    }

    Object perform(String verb, List<String> words) throws Exception {
        String first = words.isEmpty() ? "" : words.get(0);
        switch (verb) {
            case "load": for (String file : words) addURL(new File(file).toURI().toURL()); return fields();
            case "find": return find(first);
            case "type": return describeType(at(first));
            case "arrays": return handle(Array.newInstance(at(first), 0).getClass());
            case "members": return members(at(first));
            case "run": for (Callable<?> step : steps(words, 0)) step.call(); return null;
            case "define": programs.put(first, steps(words, 2)); widths.put(first, Integer.parseInt(words.get(1))); return null;
            default: return keep(computation(verb, first, words));
        }
    }

    Callable<?> computation(String verb, String first, List<String> words) {
        switch (verb) {
            case "input": { int place = Integer.parseInt(first); return () -> inputs[place]; }
            case "plain": { Object value = words.size() == 1 ? null : changed(words.get(1), at(first)); return () -> value; }
            case "variable": { Object[] cell = {null}; variables.put(handles.size(), cell); return () -> cell[0]; }
        }
        List<Callable<?>> steps = steps(words, 1);
        Callable<?> head = steps.isEmpty() ? null : steps.get(0);
        switch (verb) {
            case "assign": { Object[] cell = variables.get(Integer.parseInt(first)); return () -> cell[0] = head.call(); }
            case "convert": { Class<?> type = at(first); return () -> changed(head.call(), type); }
            case "read": { Field field = opened(first); return () -> field.get(owner(head, field)); }
            case "write": { Field field = opened(first); return () -> { field.set(owner(head, field), steps.get(1).call()); return null; }; }
            case "item": return () -> Array.get(owner(head, null), ((Number) steps.get(1).call()).intValue());
            case "store": return () -> { Array.set(owner(head, null), ((Number) steps.get(1).call()).intValue(), steps.get(2).call()); return null; };
            case "call": {
                Executable member = opened(first);
                Object[] values = new Object[steps.size() - 1];
                return () -> {
                    Object owner = member instanceof Method ? owner(head, member) : null;
                    for (int place = 0; place < values.length; place++) values[place] = steps.get(place + 1).call();
                    return member instanceof Method ? ((Method) member).invoke(owner, values) : ((Constructor<?>) member).newInstance(values);
                };
            }
            case "array": {
                Class<?> element = at(first);
                return () -> {
                    Object array = Array.newInstance(element, steps.size());
                    for (int place = 0; place < steps.size(); place++) Array.set(array, place, steps.get(place).call());
                    return array;
                };
            }
            case "check":
                return () -> {
                    Object actual = head.call();
                    if (!Objects.equals(actual, steps.get(1).call())) throw refuse("check", "check", first, "value", String.valueOf(actual));
                    return null;
                };
        }
        throw new IllegalArgumentException(verb);
    }

    Object owner(Callable<?> step, Member member) throws Exception {
        Object owner = step.call();
        if (owner == null && (member == null || !Modifier.isStatic(member.getModifiers()))) throw refuse("no_number", "value", "null");
        return owner;
    }

    Object changed(Object value, Class<?> wanted) {
        Class<?> type = wanted.isPrimitive() ? BOXES[primitivePlace(wanted)] : wanted;
        if (value == null || type.isInstance(value)) return value;
        if (type == String.class) return value.toString();
        if (type == Boolean.class) return Boolean.valueOf(value.toString());
        if (type == Character.class) return value.toString().charAt(0);
        if (type == BigDecimal.class) return new BigDecimal(value.toString());
        if (primitivePlace(type) < 0) throw refuse("wrong_cast", "found", value.getClass().getName(), "wanted", type.getName());
        double number = value instanceof Number ? ((Number) value).doubleValue() : number(value);
        if (type == Double.class) return number;
        if (type == Float.class) return (float) number;
        BigDecimal whole = new BigDecimal(Math.rint(number));
        if (type == Integer.class) return whole.intValueExact();
        if (type == Long.class) return whole.longValueExact();
        return type == Short.class ? (Object) whole.shortValueExact() : (Object) whole.byteValueExact();
    }

    static int primitivePlace(Class<?> type) { return Arrays.asList(type.isPrimitive() ? PRIMITIVES : BOXES).indexOf(type); }

    /** Without initializing the class, so none of its code runs. */
    Object find(String name) {
        for (Class<?> type : PRIMITIVES) if (type.getName().equals(name)) return handle(type);
        try { return handle(Class.forName(name, false, this)); }
        catch (ClassNotFoundException error) { return null; }
    }

    Integer handle(Class<?> type) { return type == null ? null : typeHandles.computeIfAbsent(type, this::keep); }

    static Set<Class<?>> lineage(Class<?> type) {
        Set<Class<?>> all = new LinkedHashSet<>();
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) all.add(owner);
        for (Class<?> owner : new ArrayList<>(all)) for (Class<?> face : owner.getInterfaces()) all.addAll(lineage(face));
        return all;
    }

    Object describeType(Class<?> type) {
        int place = primitivePlace(type);
        String kind = place >= 0 ? KINDS[place] : type == BigDecimal.class ? "decimal" : type == String.class ? "text"
            : type.isEnum() ? "enum" : type.isArray() ? "array" : type == Object.class || type == Number.class ? "any" : "other";
        return fields("name", type.getTypeName().replace('$', '.'), "kind", kind, "element", handle(type.getComponentType()),
            "boxed", place >= 0 && !type.isPrimitive(), "by_value", type.isPrimitive(), "abstract", Modifier.isAbstract(type.getModifiers()),
            "public", Modifier.isPublic(type.getModifiers()), "bases", Arrays.asList(lineage(type).stream().map(this::handle).toArray()));
    }

    Object members(Class<?> type) {
        List<Member> members = new ArrayList<>(Arrays.asList(type.getDeclaredConstructors()));
        for (Class<?> owner : lineage(type)) {
            members.addAll(Arrays.asList(owner.getDeclaredFields()));
            members.addAll(Arrays.asList(owner.getDeclaredMethods()));
        }
        List<Object> described = new ArrayList<>();
        for (Member member : members) {
            boolean isReachable = member.getDeclaringClass().getClassLoader() == this || Modifier.isPublic(member.getModifiers());
            if (isReachable && !member.isSynthetic()) described.add(describe(member));
        }
        return described;
    }

    Object describe(Member member) {
        int flags = member.getModifiers();
        List<Object> parameters = new ArrayList<>();
        if (member instanceof Executable)
            for (Parameter item : ((Executable) member).getParameters())
                parameters.add(fields("name", item.isNamePresent() ? item.getName() : "", "type", handle(item.getType())));
        Class<?> type = member instanceof Field ? ((Field) member).getType() : member instanceof Method ? ((Method) member).getReturnType() : member.getDeclaringClass();
        return fields("handle", keep(member), "name", member.getName(), "form", member.getClass().getSimpleName().toLowerCase(Locale.ROOT),
            "owner", handle(member.getDeclaringClass()), "type", handle(type), "static", Modifier.isStatic(flags), "public", Modifier.isPublic(flags),
            "fixed", Modifier.isFinal(flags), "parameters", parameters);
    }

    @SuppressWarnings("unchecked")
    <T> T at(String handle) { return (T) handles.get(Integer.parseInt(handle)); }

    <T extends AccessibleObject & Member> T opened(String handle) {
        T member = at(handle);
        if (!Modifier.isPublic(member.getModifiers() & member.getDeclaringClass().getModifiers())) member.setAccessible(true);
        return member;
    }

    int keep(Object thing) { handles.add(thing); return handles.size() - 1; }

    List<Callable<?>> steps(List<String> words, int start) {
        List<Callable<?>> steps = new ArrayList<>();
        for (String word : words.subList(start, words.size())) steps.add(at(word));
        return steps;
    }

    /** The strings and bare words of a line of JSON, in order. */
    static List<String> words(String line) throws IOException {
        List<String> words = new ArrayList<>();
        for (Matcher match = TOKEN.matcher(line); match.find(); ) {
            // A file of properties has the same escapes.
            Properties unescaped = new Properties();
            unescaped.load(new StringReader("word=." + (match.group(1) == null ? match.group(2) : match.group(1))));
            words.add(unescaped.getProperty("word").substring(1));
        }
        return words;
    }

    static String field(List<String> words, String key) { return words.get(words.indexOf(key) + 1); }

    static Map<Object, Object> fields(Object... pairs) {
        Map<Object, Object> fields = new LinkedHashMap<>();
        for (int place = 0; place < pairs.length; place += 2) fields.put(pairs[place], pairs[place + 1]);
        return fields;
    }

    /** On a line of its own, even after native code has printed half of one. */
    void reply(Object... pairs) {
        replies.print("\n" + json(fields(pairs)) + "\n");
        replies.flush();
    }

    static String json(Object value) {
        StringJoiner parts = value instanceof Map ? new StringJoiner(",", "{", "}") : new StringJoiner(",", "[", "]");
        if (value instanceof Map) ((Map<?, ?>) value).forEach((key, item) -> parts.add(json(key) + ":" + json(item)));
        else if (value instanceof List) for (Object item : (List<?>) value) parts.add(json(item));
        else if (value instanceof String) {
            StringBuilder text = new StringBuilder("\"");
            for (char sign : ((String) value).substring(0, Math.min(4000, ((String) value).length())).toCharArray())
                text.append(sign < ' ' || sign > '~' || sign == '"' || sign == '\\' ? String.format("\\u%04x", (int) sign) : sign);
            return text.append('"').toString();
        } else return String.valueOf(value);
        return parts.toString();
    }
}
