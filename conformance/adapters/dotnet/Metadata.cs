// The host's view of an assembly's types. Nothing here runs the assembly's code.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;

static partial class Host
{
    const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;
    const int TypesListed = 8000;
    static readonly string[] Numeric = { "double", "float", "decimal", "int", "integer" };
    static readonly Dictionary<string, Type> ownTypes = new Dictionary<string, Type>();
    static readonly Dictionary<Type, int> typeHandles = new Dictionary<Type, int>();

    // The assembly under test, then its dependencies. The folder of each is searched for others.
    static object Load(string[] files)
    {
        var domain = AppDomain.CurrentDomain;
        var folders = files.Select(Path.GetDirectoryName).Distinct().ToArray();
        domain.SetData("APP_CONTEXT_BASE_DIRECTORY", folders[0] + Path.DirectorySeparatorChar);
        domain.SetData("APPBASE", folders[0] + Path.DirectorySeparatorChar);
        if (File.Exists(files[0] + ".config")) domain.SetData("APP_CONFIG_FILE", files[0] + ".config");
        domain.AssemblyResolve += (_, wanted) =>
        {
            var name = new AssemblyName(wanted.Name).Name;
            var found = folders.SelectMany(f => new[] { ".dll", ".exe" }.Select(s => Path.Combine(f, name + s))).FirstOrDefault(File.Exists);
            return found == null ? null : Assembly.UnsafeLoadFrom(found);
        };
        // Unlike LoadFrom, this takes a file that Windows has marked as downloaded.
        var assemblies = files.Select(Assembly.UnsafeLoadFrom).ToArray();
        string trouble = "";
        foreach (var assembly in assemblies.Reverse())
        {
            Type[] types;
            try { types = assembly.GetTypes(); }
            catch (ReflectionTypeLoadException error) { types = error.Types; trouble = error.LoaderExceptions[0].Message; }
            foreach (var type in types.Where(t => t != null && !t.FullName.Contains("<"))) ownTypes[type.FullName] = type;
        }
        var identity = assemblies[0].GetName();
        return Fields("types", ownTypes.Keys.Take(TypesListed), "name", identity.Name, "version", identity.Version.ToString(), "trouble", trouble);
    }

    static object Find(string name)
    {
        Type type;
        if (!ownTypes.TryGetValue(name, out type)) type = Type.GetType(name);
        return Handle(type);
    }

    static object Handle(Type type)
    {
        if (type == null) return null;
        if (!typeHandles.ContainsKey(type)) typeHandles[type] = Keep(type);
        return typeHandles[type];
    }

    static string Kind(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum) return "enum";
        switch (Type.GetTypeCode(type))
        {
            case TypeCode.Double: return "double";
            case TypeCode.Single: return "float";
            case TypeCode.Decimal: return "decimal";
            case TypeCode.Int32: return "int";
            case TypeCode.Boolean: return "boolean";
            case TypeCode.String: return "text";
            case TypeCode.Char: return "char";
            case TypeCode.Object: case TypeCode.DateTime: case TypeCode.DBNull: case TypeCode.Empty: break;
            default: return "integer";
        }
        return type.IsArray ? "array" : type == typeof(void) ? "void" : type == typeof(object) ? "any" : "other";
    }

    static string Title(Type type)
    {
        if (!type.IsGenericType) return (type.FullName ?? type.Name).Replace('+', '.');
        return type.Name.Split('`')[0] + "<" + string.Join(", ", type.GetGenericArguments().Select(t => t.Name)) + ">";
    }

    static IEnumerable<Type> Lineage(Type type)
    {
        if (type.IsInterface) return new[] { type }.Concat(type.GetInterfaces());
        return type.BaseType == null ? new[] { type } : new[] { type }.Concat(Lineage(type.BaseType));
    }

    static object Describe(Type type)
    {
        var inner = Nullable.GetUnderlyingType(type);
        return Fields("name", Title(inner ?? type), "kind", Kind(type), "element", Handle(inner ?? type.GetElementType()), "boxed", inner != null,
            "by_value", type.IsValueType && inner == null, "abstract", type.IsAbstract, "public", type.IsVisible,
            "bases", Lineage(type).Concat(type.GetInterfaces()).Select(Handle));
    }

    static object Members(Type type)
    {
        var members = new List<object>();
        foreach (var owner in Lineage(Nullable.GetUnderlyingType(type) ?? type))
            foreach (var member in owner.GetMembers(IsRuntimes(owner.Assembly) ? Declared & ~BindingFlags.NonPublic : Declared).Where(m => !m.Name.Contains("<")).OrderBy(m => m.MetadataToken))
                try
                {
                    var method = member as MethodBase;
                    if (member is FieldInfo && member.Name != "value__") members.Add(Field((FieldInfo)member));
                    else if (method != null && !method.ContainsGenericParameters && (method is MethodInfo || owner == type && !method.IsStatic)) members.Add(Method(method));
                }
                catch (Exception error) { members.Add(Fields("handle", 0, "name", member.Name, "form", "broken", "owner", Handle(owner), "value", error.Message)); }
        return members;
    }

    static object Field(FieldInfo field)
    {
        return Fields("handle", Keep(field), "name", field.Name, "form", "field", "owner", Handle(field.DeclaringType), "type", Handle(field.FieldType),
            "static", field.IsStatic, "public", field.IsPublic, "fixed", field.IsLiteral || field.IsInitOnly,
            "value", field.IsLiteral ? Show(field.GetRawConstantValue()) : null);
    }

    static object Method(MethodBase method)
    {
        var function = method as MethodInfo;
        var tuple = function == null || !function.ReturnType.Name.StartsWith("ValueTuple") ? null
            : CustomAttributeData.GetCustomAttributes(function.ReturnParameter).FirstOrDefault(a => a.AttributeType.Name == "TupleElementNamesAttribute");
        var items = tuple == null ? new object[0] : ((IEnumerable<CustomAttributeTypedArgument>)tuple.ConstructorArguments[0].Value).Select(a => a.Value ?? "");
        return Fields("handle", Keep(method), "name", method.Name, "form", function == null ? "constructor" : method.IsSpecialName ? "accessor" : "method",
            "owner", Handle(method.DeclaringType), "type", Handle(function == null ? method.DeclaringType : function.ReturnType),
            "static", method.IsStatic, "public", method.IsPublic, "items", items.ToList(), "parameters", method.GetParameters().Select(Parameter).ToList());
    }

    static object Parameter(ParameterInfo parameter)
    {
        var type = parameter.ParameterType;
        return Fields("name", parameter.Name ?? "", "type", Handle(type.IsByRef ? type.GetElementType() : type),
            "mode", !type.IsByRef || parameter.IsIn ? "" : parameter.IsOut ? "out" : "ref", "default", parameter.IsOptional ? Show(Omitted(parameter)) : null);
    }

    // By method: the strings that it loads, with the instruction 0x72 and a token of the table 0x70.
    static object Texts(Type type)
    {
        var texts = new Dictionary<string, List<string>>();
        foreach (var method in type.GetMembers(Declared).OfType<MethodBase>())
            try
            {
                var code = method.GetMethodBody() == null ? new byte[0] : method.GetMethodBody().GetILAsByteArray();
                if (!texts.ContainsKey(method.Name)) texts[method.Name] = new List<string>();
                for (int place = 0; place + 4 < code.Length; place++)
                    if (code[place] == 0x72 && code[place + 4] == 0x70) texts[method.Name].Add(type.Module.ResolveString(BitConverter.ToInt32(code, place + 1)));
            }
            catch (Exception) { /* The bytes were an operand, or the body needs an assembly that is absent. */ }
        return texts;
    }
}
